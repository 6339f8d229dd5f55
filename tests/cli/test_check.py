import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
from support.checks import LEGENDRE, SMALL, check, check_one, refusal, run, write_library

import oracle


@pytest.fixture(autouse=True)
def _library(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_library("""
        def bad(n, x):
            return good(n, x) * (1 + 1e-9 * (n > 6 and x > 0.3))

        def close(n, x):
            return good(n, x) * (1 + 2e-14)

        legendre, constant = good, 3
    """)


def test_a_correct_module_in_the_current_directory_passes():
    status, out, _ = run("check", "mine:good", *SMALL, "--max-ulp", "0")
    assert status == 0
    assert "1 pass" in out
    assert "lower bound" in out
    assert {path.name for path in Path().iterdir()} == {"mine.py"}


def test_the_document_has_the_keys_of_the_contract():
    status, out, _ = run("check", "mine:bad", *SMALL, "--json")
    document = json.loads(out)
    [result] = document["results"]
    assert (status, document["format_version"]) == (1, 1)
    assert (result["function"], result["verdict"]) == ("legendre", "fail")
    assert 0 < result["failures"] < result["cases"]
    worst = result["worst"]
    assert worst["expected"] == float(oracle.legendre(*worst["args"]))
    assert worst["got"] == worst["expected"] * (1 + 1e-9)
    assert 4e6 < worst["ulp"] < 1e7


def test_a_failure_is_shrunk_and_its_line_reproduces_it():
    _, call = check_one("mine:bad", *SMALL)
    [smallest] = call["examples"]
    n, x = smallest["args"]
    assert n in (7, 8)
    assert x in (0.4, 0.5, 1)
    *setup, expression = smallest["reproduce"].split("; ")
    script = "; ".join([*setup, f"print({expression})"])
    assert float(subprocess.check_output([sys.executable, "-c", script])) == smallest["got"]
    assert smallest["reproduce"] in run("check", "mine:bad", *SMALL)[1]


def test_max_ulp_replaces_the_default_limit():
    assert check("mine:close", *SMALL)[0] == 0
    assert check("mine:close", *SMALL, "--max-ulp", "50")[0] == 1
    assert check("mine:bad", *SMALL, "--max-ulp", "1e8")[0] == 0


def test_a_limit_that_nothing_could_break_is_not_a_pass():
    status, call = check_one("mine:good", *SMALL, "--max-ulp", "1e30")
    assert (status, call["verdict"]) == (3, "undecided")
    assert "could show an error" in call["reason"]


def test_too_few_cases_are_not_a_pass():
    assert check("mine:good", *SMALL, "--cases", "3")[0] == 3


def test_the_seed_alone_fixes_the_result():
    here = run("check", "mine:bad", *SMALL, "--json", "--seed", "5")[1]
    command = [sys.executable, "-m", "oracle", "check", "mine:bad", *SMALL, "--json", "--seed", "5"]
    there = subprocess.run(command, capture_output=True, text=True).stdout
    assert json.loads(there) | {"timings": None} == json.loads(here) | {"timings": None}
    assert check("mine:bad", *SMALL, "--seed", "6")[1]["legendre"] != json.loads(here)["results"][0]


def test_a_function_gives_the_same_result_alone_and_among_others():
    together = check("scipy", "-f", "hermite", "-f", "hyperu", "--cases", "40")[1]
    assert check("scipy", "-f", "hyperu", "--cases", "40")[1]["hyperu"] == together["hyperu"]


def test_a_path_and_a_known_name_need_no_more():
    Path("sub").mkdir()
    Path("sub/other.py").write_text(LEGENDRE + "legendre = good")
    assert check("sub/other.py:legendre", *SMALL[2:])[0] == 0


def test_a_users_module_cannot_shadow_what_the_worker_needs():
    Path("pickle.py").write_text("raise SystemExit")
    assert check("mine:good", *SMALL)[0] == 0


def test_progress_goes_to_a_terminal_and_not_into_the_document():
    primary, secondary = os.openpty()
    command = [sys.executable, "-m", "oracle", "check", "mine:good", *SMALL, "--json"]
    done = subprocess.run(
        command, stdout=subprocess.PIPE, stderr=secondary, env=os.environ | {"TERM": "xterm"}
    )
    shown = os.read(primary, 1 << 16)
    os.close(primary)
    os.close(secondary)
    assert b"good(n, x)" in shown
    assert json.loads(done.stdout)["results"][0]["verdict"] == "pass"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "name a target"),
        (["scipi"], "did you mean 'scipy'"),
        (["scipy", "-f", "legandre"], "did you mean 'legendre'"),
        (["scipy", "-f", "wigner_9j"], "scipy has no wigner_9j"),
        (["mine:good"], "--function"),
        (["mine:good", "-f", "legendre", "-f", "hermite"], "one --function"),
        (["mine:god", "-f", "legendre"], "did you mean 'good'"),
        (["mine:constant", "-f", "legendre"], "not callable"),
        (["mine:good", "-f", "laguerre"], "cannot be called as good(n, alpha, x)"),
        (["absent:legendre"], "No module named 'absent'"),
        (["absent.py:legendre"], "no such file"),
        (["absent.so:legendre"], "cannot load the shared library"),
        (["absent.toml"], "cannot read"),
        (["mine:legendre", "--max-ulp", "inf"], "finite"),
        (["mine:legendre", "--max-ulp", "-1"], "--max-ulp"),
        (["mine:legendre", "--type", "flaot32"], "did you mean 'float32'"),
        (["mine:legendre", "--domain", "n"], "not of the form"),
        (["mine:legendre", "--domain", "q=[0, 1]"], "argument 'q'"),
        (["mine:legendre", "--domain", "n=[3, 1]"], "empty"),
        (["mine:legendre", "--update-baseline"], "needs --baseline"),
        (["mine:legendre", "--baseline", "absent.json"], "--update-baseline"),
        (["mine:legendre", "--baseline", "no/such.json", "--update-baseline"], "folder"),
        (["--command", "./absent"], "--function"),
        (["--command", "./absent", "-f", "legendre"], "cannot run ./absent"),
        (["--command", "'open", "-f", "legendre"], "quotation"),
        (["scipy", "--command", "x"], "not both"),
    ],
)
def test_bad_input_costs_one_line(arguments, message):
    assert message in refusal("check", *arguments)
