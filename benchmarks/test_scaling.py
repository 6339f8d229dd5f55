"""Whole commands: the gain from a second core, the memory of a long table, and the time to start."""

import os
import subprocess
import sys
import time

import pytest

ORACLE = [sys.executable, "-m", "oracle"]
COMMANDS = {
    "verify": ["verify", "van-der-jeugt", "maier"],
    "check": ["check", "scipy"],
    "table": ["table", "hyp2f1", "--sample", "20000"],
}


def run(*arguments):
    return subprocess.run([*ORACLE, *arguments], capture_output=True).returncode


@pytest.fixture
def record(benchmark, capsys, request):
    """Show figures that the table of timings has no column for, and save them with it."""

    def show(**figures):
        benchmark.extra_info.update(figures)
        with capsys.disabled():
            print(f"\n{request.node.name}: {figures}")

    return show


@pytest.mark.parametrize("name", COMMANDS)
def test_two_jobs(benchmark, record, name):
    """One job and two take turns, so that both meet the same load on the machine."""
    alone = []

    def with_one_job():
        start = time.perf_counter()
        assert run(*COMMANDS[name], "--jobs", "1") in (0, 1)
        alone.append(time.perf_counter() - start)

    assert benchmark.pedantic(run, (*COMMANDS[name], "--jobs", "2"), setup=with_one_job, rounds=3) in (0, 1)
    gains = [round(one / two, 2) for one, two in zip(alone, benchmark.stats["data"], strict=True)]
    record(
        least_with_one_job=round(min(alone), 1),
        gain=round(min(alone) / benchmark.stats["min"], 2),
        by_turn=gains,
    )


def peak_megabytes(rows, output):
    grid = ["--grid", "n=0:9", "--grid", f"x=1:{rows // 10}"]
    command = [*ORACLE, "table", "legendre", *grid, "--jobs", "1", "-o", output]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        assert f"{rows:,} certified" in process.stderr.read()
        return os.wait4(process.pid, 0)[2].ru_maxrss // (1024**2 if sys.platform == "darwin" else 1024)


@pytest.mark.parametrize("suffix", ["csv", "parquet"])
def test_a_million_rows(benchmark, record, tmp_path, suffix):
    output = tmp_path / f"table.{suffix}"
    tenth = peak_megabytes(10**5, output)
    whole = benchmark.pedantic(peak_megabytes, (10**6, output), rounds=1)
    record(megabytes=whole, megabytes_for_a_tenth=tenth)


def test_start_up(benchmark):
    assert benchmark.pedantic(run, ("eval", "wigner_6j(1, 2, 3, 3, 2, 1)"), rounds=20, warmup_rounds=1) == 0
