import shlex
import subprocess
import sys
from pathlib import Path

import pytest
from flint import fmpq
from support.checks import ROOT, SMALL, binding, case, check, check_one, refusal, write_library

from oracle.conformance.isolation.protocol import read_reply
from oracle.conformance.targets.passing import reproducer, request_line

C_LIBRARY = """
#include <complex.h>
static int ready;
void prepare(int flag) { ready = flag; }
double after_setup(double x, int n) { return ready == 7 ? 2 * x : 0; }
float single(int n, float x) { return 4 * x * x - 2; }
double complex planar(int n, double complex x) { return 4 * x * x - 2; }
float complex planar_single(int n, float complex x) { return 4 * x * x - 2; }
"""


def compile_c(source, *options):
    subprocess.run(["cc", "-Wall", "-Werror", source, *options, "-lm"], check=True)


def test_the_c_example_passes_and_its_reproducer_runs():
    compile_c(ROOT / "docs/protocol_example.c", "-o", "server")
    status, results = check("--command", "./server", "-f", "legendre", "-f", "chebyshev_t", "--cases", "100")
    assert (status, list(results)) == (0, ["legendre", "chebyshev_t"])
    worst = results["legendre"]["worst"]
    assert float(subprocess.check_output(worst["reproduce"], shell=True)[2:]) == worst["got"]
    status, call = check_one("--command", "./server", "-f", "hermite", "--cases", "10")
    assert (status, call["worst"]["got"]) == (1, "unknown function hermite")


def test_a_shared_library_needs_no_glue():
    compile_c(ROOT / "docs/protocol_example.c", "-shared", "-fPIC", "-o", "libpoly.so")
    assert check("libpoly.so:legendre", *SMALL)[0] == 0
    assert check("libpoly.so:chebyshev_t", *SMALL)[0] == 1
    assert "has no symbol" in refusal("check", "libpoly.so:hermite")


def test_c_types_and_setup():
    Path("sub").mkdir()
    Path("code.c").write_text(C_LIBRARY)
    compile_c("code.c", "-shared", "-fPIC", "-o", "sub/libcode.so")
    Path("sub/code.toml").write_text("""
        library = "libcode.so"
        domain.n = [2, 2]
        functions.hermite = [
            { call = "after_setup(x, n)", setup = ["prepare(7)"], domain.n = [1, 1] },
            { call = "single", type = "float32" },
            { call = "planar", type = "complex128" },
            { call = "planar_single", type = "complex64" },
        ]
    """)
    status, results = check("sub/code.toml", "--cases", "40")
    assert [call["verdict"] for call in results["hermite"]["calls"]] == ["pass"] * 4
    assert status == 0


def test_a_program_may_print_die_and_be_started_again():
    write_library("""
        import sys
        print("==== banner ====")
        for line in sys.stdin:
            _, n, x = line.split()
            if n == "20": sys.exit("too high")
            if n == "3": print("a warning", file=sys.stderr, flush=True)
            print(f"= {good(int(n), float(x)):.17E}".replace("E", "D"), end="\\r\\n", flush=True)
    """)
    status, call = check_one("--command", shlex.join([sys.executable, "mine.py"]), *SMALL, "--max-ulp", "0")
    assert status == 1
    assert call["failures"] == call["counts"]["crash"]
    assert call["counts"]["printed"] > 1
    assert (call["worst"]["got"], call["worst"]["args"][0]) == ("exited with status 1", 20)
    assert "too high" in call["worst"]["printed"]


@pytest.mark.parametrize(
    ("function", "call", "kind", "arguments", "line"),
    [
        ("laguerre", "lag(x, float(n), -alpha, 3)", "float64", (2, 0.1, 1), "lag 1.0 2.0 -0.1 3"),
        ("legendre", "p", "complex", (2, "1/2-3i"), "p 2 0.5,-3.0"),
        ("legendre", "p", "exact", (2, "1/3"), "p 2 1/3"),
        ("legendre", "p", "mpmath:30", (2, 1 + 2**-20), "p 2 1.00000095367431640625"),
        ("hyper", "f", "float64", ([1, 2], [], 0.5), "f 2 1.0 2.0 0 0.5"),
        (
            "wigner_3j",
            "w(2*j1, j2, j3, -2*m1, m2, m3)",
            "float64",
            (0.5, 0.5, 1, 0.5, 0.5, -1),
            "w 1 0.5 1 -1 0.5 -1",
        ),
    ],
)
def test_requests(function, call, kind, arguments, line):
    assert request_line(binding(function, call, type=kind, command="x"), case(*arguments)) == line


def test_a_program_that_never_replies_gets_a_hint():
    _, call = check_one("--command", "cat", *SMALL, "--timeout", "0.05")
    assert "must be flushed" in call["worst"]["got"]


def test_c_gets_a_double_for_j_and_an_int_for_2j():
    bound = binding("wigner_6j", "w(2*j1, j2, int(j3), j4, j5, j6)", library="x")
    assert reproducer(bound, case(1, 1, 1, 0.5, 0.5, 0.5)) == "w(2, 1.0, 1, 0.5, 0.5, 0.5)"


@pytest.mark.parametrize(
    "text", ["-0.375", "-3.75D-1", "-3/8", "-0x1.8p-2", "-0X.CP-1", "-sqrt(9/64)", " -.375E0 "]
)
def test_spellings_of_a_reply(text):
    assert read_reply(f"= {text}").parts == ((fmpq(-3, 8), 0),)


@pytest.mark.parametrize(
    "text", ["", "1 2", "1,2,3", "1/0", "1 +/- -1", "0xp1", "2i", "1e999999999", "0x1p999999999"]
)
def test_an_unreadable_reply_is_a_finding(text):
    assert read_reply(f"= {text}").mishap == "exception"
