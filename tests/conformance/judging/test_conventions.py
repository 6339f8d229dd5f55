from pathlib import Path

import pytest
from support.checks import check_one, run, write_library
from sympy import Rational
from sympy.physics.wigner import wigner_3j

LIBRARY = """
import oracle

def negated(n, x): return -good(n, x)
def reflected(n, x): return good(n, -x)
def swapped(x, n): return good(n, x)
def scaled(n, x): return 3 * good(n, x)
def rough(n, x): return good(n, x) * (1 + 1e-9)
def wrong(n, x): return good(n + 1, x)
def doubled(*spins): return float(oracle.wigner_3j(*(j / 2 for j in spins)))
def woven(j1, m1, j2, m2, j3, m3): return -doubled(j1, j2, j3, m1, m2, m3)
def phased(*spins): return float(oracle.wigner_3j(*spins)) * (-1) ** int(spins[0] - spins[1] - spins[5])
"""


@pytest.mark.parametrize(
    ("name", "function", "hint"),
    [
        ("negated", "legendre", "the values have the opposite sign ("),
        ("reflected", "legendre", "differ by the sign (-1)**(n)"),
        ("swapped", "legendre", "right with the call swapped(x, n)"),
        ("scaled", "legendre", "are 3 times"),
        ("rough", "legendre", None),
        ("wrong", "legendre", None),
        ("woven", "wigner_3j", "opposite sign with the call woven(2*j1, 2*m1, 2*j2, 2*m2, 2*j3, 2*m3)"),
        ("phased", "wigner_3j", "(-1)**(j1 - j2 - m3)"),
    ],
)
def test_a_hint_is_given_only_where_a_convention_fits(name, function, hint):
    write_library(LIBRARY)
    domain = "n=[0, 12]" if function == "legendre" else "j1,j2=[0, 6]"
    status, call = check_one(f"mine:{name}", "-f", function, "--cases", "30", "--domain", domain)
    assert status == 1
    assert hint in call["hint"] if hint else call["hint"] is None


def test_a_table_with_doubled_spins():
    cases = [(j, 1, j + 1, m, -1, 1 - m) for j in (1, 2, 3, 4) for m in (j, -j + 2)]
    rows = (f"{str(case)[1:-1]}, {float(wigner_3j(*(Rational(x, 2) for x in case)))}" for case in cases)
    Path("t.csv").write_text("\n".join(["j1,j2,j3,m1,m2,m3,value", *rows]))
    status, out, _ = run("check", "--table", "t.csv", "-f", "wigner_3j")
    assert status == 1
    assert "hint: the values are right if the columns j1, j2, j3, m1, m2, m3 hold 2*j1, 2*j2," in out
