import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
from support.checks import SMALL, binding, case, check_one, refusal, write_library

from oracle.conformance.isolation.implementation import Implementation

UNRULY = """
    import ctypes, os, signal, sys, time

    def unruly(n, x):
        if n == 1: os.abort()
        if n == 2: os.kill(os.getpid(), signal.SIGSEGV)
        if n == 3: sys.exit(7)
        if n == 4: time.sleep(600)
        if n == 5: print("= 99", end="")
        if n == 6: ctypes.CDLL(None).printf(b"from C")
        if n == 7: input()
        if n == 8: return None
        if n == 9: sys.stderr.write("noise\\n" * 20000)
        return good(n, x)
"""


def test_each_mishap_is_tied_to_its_input_and_the_next_call_works():
    write_library(UNRULY)
    with Implementation(binding("legendre", "unruly"), timeout=2) as run:
        answers = {n: run(case(n, 1)) for n in range(1, 11)}
    assert [(answer.mishap, answer.message) for answer in answers.values()] == [
        ("crash", "killed by SIGABRT"),
        ("crash", "killed by SIGSEGV"),
        ("crash", "exited with status 7"),
        ("timeout", "no reply in 2 s"),
        (None, ""),
        (None, ""),
        ("exception", "EOFError: EOF when reading a line"),
        ("exception", "TypeError: the result None is not a number"),
        (None, ""),
        (None, ""),
    ]
    assert [answers[n].printed for n in (5, 6, 10)] == ["= 99", "from C", ""]
    assert len(answers[9].printed) < 300
    assert all(answers[n].parts[0].middle == 1 for n in (5, 6, 9, 10))


def test_a_run_goes_on_after_a_crash():
    write_library("""
        import os

        def fragile(n, x):
            return os.abort() if n == 20 and x > 0 else good(n, x)
    """)
    status, call = check_one("mine:fragile", *SMALL)
    assert status == 1
    assert call["failures"] == call["counts"]["crash"] > 0
    assert call["counts"]["passed"] > 50
    assert (call["worst"]["outcome"], call["worst"]["args"][0]) == ("crash", 20)


def test_printing_is_recorded_and_does_not_fail():
    write_library("def loud(n, x): return n == 3 and print('here') or good(n, x)")
    status, call = check_one("mine:loud", *SMALL)
    [example] = call["examples"]
    assert (status, example["outcome"], example["printed"], example["args"][0]) == (0, "printed", "here", 3)


def test_a_function_that_always_hangs_ends_the_search():
    write_library("def stuck(n, x):\n    while True: pass")
    status, call = check_one("mine:stuck", *SMALL, "--timeout", "0.05")
    assert (status, call["counts"]["timeout"]) == (1, 3)
    assert "ended early" in call["reason"]


def test_a_crash_on_import_is_bad_input():
    Path("mine.py").write_text("import os; print('last words', flush=True); os.abort()")
    assert "killed by SIGABRT, after printing: last words" in refusal("check", "mine:legendre")


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupt_keeps_the_results_and_leaves_no_worker(number):
    write_library("""
        import itertools, os, pathlib, time
        calls = itertools.count()

        def slow(n, x):
            if next(calls) == 25:
                pathlib.Path("draft").write_text(str(os.getpid()))
                os.rename("draft", "pid")
                time.sleep(600)
            return good(n, x)
    """)
    Path("oracle.toml").write_text('module = "mine"\nfunctions.legendre = ["good", "slow", "exact"]')
    options = ["--json", "--timeout", "500", "--baseline", "known.json", "--update-baseline"]
    with subprocess.Popen(
        [sys.executable, "-m", "oracle", "check", *SMALL, *options, "--jobs", "1"],
        stdout=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        while not Path("pid").exists():
            assert process.poll() is None
            time.sleep(0.02)
        process.send_signal(number)
        document = json.load(process.stdout)
    assert (process.returncode, document["interrupted"]) == (130, True)
    done, partial, unstarted = document["results"][0]["calls"]
    assert [call["verdict"] for call in (done, partial, unstarted)] == ["pass", "undecided", "undecided"]
    assert (partial["cases"], unstarted["cases"]) == (25, 0)
    assert not Path("known.json").exists()
    with pytest.raises(ProcessLookupError):
        os.kill(int(Path("pid").read_text()), 0)
