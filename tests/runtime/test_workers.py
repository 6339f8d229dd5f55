import operator
import os
import signal
import subprocess
import sys
import threading
import time
from functools import partial
from itertools import count, islice
from pathlib import Path

import pytest

from oracle import InputError, LimitError
from oracle.conformance.tables.checking import check_table
from oracle.runtime.shards import Shard, gathered
from oracle.runtime.workers import Workers

IDENTITIES = ("vandermonde", "clausen", "legendre-series-at-infinity", "six-j-trace", "biedenharn-elliott")
VERIFY = ("verify", *IDENTITIES, "--examples", 10, "--json")
CHECK = ("check", "scipy", "-f", "laguerre", "-f", "legendre", "--cases", 20, "--json")
TABLE = ("table", "laguerre", "--sample", 430, "--domain", "n=[0, 9]")


def test_an_endless_stream_comes_back_in_order():
    with Workers(2) as workers:
        outcomes = islice(workers.timed_map(partial(operator.mul, 3), count()), 200)
        assert [outcome for outcome, _ in outcomes] == list(range(0, 600, 3))


def test_a_task_that_kills_its_worker_is_reported():
    with Workers(2) as workers, pytest.raises(LimitError, match="died twice"):
        list(workers.timed_map(os._exit, [1]))


@pytest.mark.parametrize("total", [1, 2, 3, 11])
def test_shards_partition_the_work(total):
    assert gathered([Shard(k + 1, total).share(range(10)) for k in range(total)]) == list(range(10))


@pytest.mark.parametrize("text", ["0/2", "3/2", "2", "a/b", "1/0", ""])
def test_a_bad_shard(text):
    with pytest.raises(InputError, match="2/8"):
        Shard.read(text)


@pytest.mark.parametrize("command", [VERIFY, CHECK], ids=lambda command: command[0])
def test_every_split_gives_the_same_results(cli, tmp_path, command):
    whole = cli(*command, "--jobs", 1)
    assert cli(*command, "--jobs", 2).json["results"] == whole.json["results"]
    paths = [tmp_path / f"{k}.json" for k in (3, 1, 4, 2)]
    for path in paths:
        path.write_text(cli(*command, "--jobs", 1, "--shard", f"{path.stem}/4").out)
    joined = cli("report", *paths, "--json")
    assert (joined.status, joined.json["results"]) == (whole.status, whole.json["results"])
    for wrong in (paths[1:], [*paths, paths[0]]):
        run = cli("report", *wrong)
        assert (run.status, "each is needed once" in run.err) == (2, True)


@pytest.mark.parametrize("suffix", ["csv", "h"])
def test_every_split_gives_the_same_table(cli, tmp_path, suffix):
    command = (*TABLE, "-o")
    whole, pooled, joined = (tmp_path / f"{name}.{suffix}" for name in ("whole", "pooled", "joined"))
    parts = [tmp_path / f"{k}.shard" for k in (2, 3, 1)]
    cli(*command, whole, "--jobs", 1)
    cli(*command, pooled, "--jobs", 2)
    for part in parts:
        cli(*command, part, "--jobs", 1, "--shard", f"{part.stem}/3")
    assert "each is needed once" in cli("report", *parts[1:], "--table", joined).err
    assert cli("report", *parts, "--table", joined).status == 0
    assert joined.read_text("utf-8") == pooled.read_text("utf-8") == whole.read_text("utf-8")
    parts[0].write_text("".join(parts[0].read_text("utf-8").splitlines(keepends=True)[:-1]), "utf-8")
    assert "142 rows instead of 143" in cli("report", *parts, "--table", joined).err
    assert joined.read_text("utf-8") == whole.read_text("utf-8")


@pytest.mark.parametrize(
    "row", ['[[2],"certified"]', '[[2,"x"],"certified"]', '[[2,1],"certified",["z"]]', "[[2"]
)
def test_a_damaged_shard_of_a_table_is_refused(cli, tmp_path, row):
    notes = '{"format_version":1,"function":"legendre","type":"float64","rows":1,"shard":"1/1"}'
    (tmp_path / "a.shard").write_text(f"{notes}\n \n{row}\n", "utf-16")  # as PowerShell redirects
    run = cli("report", tmp_path / "a.shard", "--table", tmp_path / "a.csv")
    assert (run.status, "row 1 is damaged" in run.err) == (2, True)
    assert [path.name for path in tmp_path.iterdir()] == ["a.shard"]


def test_workers_judge_a_table_as_one_process_does(tmp_path):
    path = tmp_path / "t.csv"
    path.write_text("n,x,value\n" + "".join(f"1,{k},{k + (k % 70 == 0)}\n" for k in range(1, 350)))
    with Workers(2) as workers:
        pooled = check_table(path, "legendre", workers=workers)
    assert pooled == check_table(path, "legendre")
    assert pooled[0][0].calls[0].rows == {"inaccurate": [71, 141, 211, 281]}


def test_shards_of_different_runs_are_not_joined(cli, tmp_path):
    for k in (1, 2):
        (tmp_path / f"{k}.json").write_text(cli(*VERIFY, "--jobs", 1, "--seed", k, "--shard", f"{k}/2").out)
    assert cli("report", tmp_path / "1.json", tmp_path / "2.json").status == 2


def test_an_error_in_a_worker_costs_one_line(cli, spec):
    run = cli("verify", spec("+".join(["1"] * 2000) + " == 9**9**9**9"), "--jobs", 2)
    assert (run.status, run.err.count("\n"), "limit" in run.err) == (2, 1, True)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupted_pool_leaves_no_process(tmp_path, number):
    script = "import os, time\nopen(f'{os.getpid()}.pid', 'w').close()\ntime.sleep(600)"
    (tmp_path / "hang.py").write_text(script)
    command = [
        "check",
        "--command",
        f"{sys.executable} hang.py",
        "-f",
        "legendre",
        "--jobs",
        "2",
        "--timeout",
        "500",
    ]
    process = subprocess.Popen(
        [sys.executable, "-m", "oracle", *command], cwd=tmp_path, stdout=subprocess.PIPE
    )
    while not list(tmp_path.glob("*.pid")) and process.poll() is None:
        time.sleep(0.05)
    process.send_signal(number)
    process.communicate(timeout=120)
    assert process.returncode == 130
    (path,) = tmp_path.glob("*.pid")
    assert not Path("/proc", path.stem).exists()


def test_a_cluster_that_loses_a_worker_gives_the_same_results(cli, tmp_path):
    from distributed import Client, LocalCluster

    command = ("verify", "van-der-jeugt", "--shard", "1/4", "--examples", 10, "--json")
    options = {"threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None, "silence_logs": 50}
    with LocalCluster(n_workers=2, local_directory=tmp_path, **options) as cluster, Client(cluster) as client:
        address, pid = next(iter(client.run(os.getpid).items()))
        finished, killed = threading.Event(), []

        def kill_when_busy():
            while not killed and not finished.wait(0.01):
                if cluster.scheduler.workers[address].processing:
                    os.kill(pid, signal.SIGKILL)
                    killed.append(pid)

        killer = threading.Thread(target=kill_when_busy)
        killer.start()
        run = cli(*command, "--scheduler", cluster.scheduler_address)
        finished.set()
        killer.join()
        checked = cli(*CHECK, "--scheduler", cluster.scheduler_address)
        tabled = cli(*TABLE, "--scheduler", cluster.scheduler_address)
    assert killed
    assert tabled == cli(*TABLE, "--jobs", 1)
    assert (run.status, run.json["results"]) == (0, cli(*command, "--jobs", 1).json["results"])
    assert checked.json["results"] == cli(*CHECK, "--jobs", 1).json["results"]


def test_a_bad_scheduler_address(cli):
    run = cli(*VERIFY, "--scheduler", "nonsense://")
    assert (run.status, run.err.count("\n"), "Dask scheduler" in run.err) == (2, 1, True)
