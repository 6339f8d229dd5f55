"""Whole commands: the gain from a second core, the memory of a long table, and the time to start."""

import os
import subprocess
import sys
from statistics import median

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


def timed(*arguments):
    """The wall time of a command, and the CPU time of all its processes."""
    before = os.times()
    assert run(*arguments) in (0, 1)
    after = os.times()
    cpu = after.children_user + after.children_system - before.children_user - before.children_system
    return after.elapsed - before.elapsed, cpu


@pytest.mark.parametrize("name", COMMANDS)
def test_two_jobs(benchmark, record, name):
    """One job and two take turns, so that each pair meets much the same load on the machine."""
    runs = {"1": [], "2": []}

    def turn(jobs):
        runs[jobs].append(timed(*COMMANDS[name], "--jobs", jobs))

    benchmark.pedantic(lambda: turn("2"), setup=lambda: turn("1"), rounds=3)
    record(
        seconds=[round(median(wall for wall, _ in each), 1) for each in runs.values()],
        gains=sorted(round(one / two, 2) for (one, _), (two, _) in zip(*runs.values(), strict=True)),
        cores_busy=round(median(cpu / wall for wall, cpu in runs["2"]), 2),
    )


# A process inherits the peak memory of its parent, so a small one starts the command.
PEAK = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss >> (20 if sys.platform == "darwin" else 10))
"""


def peak_megabytes(rows, output):
    grid = ["--grid", "n=0:9", "--grid", f"x=1:{rows // 10}"]
    command = [sys.executable, "-c", PEAK, *ORACLE, "table", "legendre", *grid, "-o", output]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert f"{rows:,} certified" in done.stderr
    return int(done.stdout)


@pytest.mark.parametrize("suffix", ["csv", "parquet"])
def test_a_million_rows(benchmark, record, tmp_path, suffix):
    output = tmp_path / f"table.{suffix}"
    tenth = peak_megabytes(10**5, output)
    whole = benchmark.pedantic(peak_megabytes, (10**6, output), rounds=1)
    record(megabytes=whole, megabytes_for_a_tenth=tenth)


def test_start_up(benchmark):
    assert benchmark.pedantic(run, ("eval", "wigner_6j(1, 2, 3, 3, 2, 1)"), rounds=20, warmup_rounds=1) == 0
