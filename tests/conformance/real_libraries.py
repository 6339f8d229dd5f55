"""Default runs on the real libraries, without the corpus. `tox -e NAME` installs one and runs its test.

The name of this file keeps it out of a plain `pytest` run, which must need nothing but pip.
"""

from support.checks import check


def unaided(name):
    """The results by function. Every call must be wired well enough to be often right."""
    _, results = check(name, "--no-corpus")
    for result in results.values():
        for call in result["calls"]:
            assert call["verdict"] != "undecided", call
            assert call["counts"]["passed"] > 150, call
    return results


def failing(results):
    return {function for function, result in results.items() if result["verdict"] == "fail"}


def test_scipy():
    results = unaided("scipy")
    assert failing(results) >= {"laguerre", "jacobi", "hyp2f1"}
    assert results["jacobi"]["calls"][0]["counts"]["nan"] > 0
    assert results["laguerre"]["calls"][1]["worst"]["ulp"] > 1e16
    assert results["hyp2f1"]["calls"][0]["worst"]["ulp"] > 1e16
    assert results["hermite"]["verdict"] == "pass"


def test_sympy():
    assert failing(unaided("sympy")) == {"jacobi"}


def test_mpmath():
    results = unaided("mpmath")
    assert results["jacobi"]["verdict"] == "fail"
    assert all(call["median_ulp"] < 1 for result in results.values() for call in result["calls"])


def test_gsl():
    results = unaided("gsl")
    assert results["wigner_3j"]["worst"]["ulp"] > 1e16
    assert results["hyp2f1"]["worst"]["ulp"] > 1e16
    assert results["wigner_6j"]["calls"][0]["counts"]["overflow"] > 0
    assert results["legendre"]["verdict"] == "pass"


def test_pywigxjpf():
    assert all(
        result["worst"]["ulp"] <= 5 and not result["failures"] for result in unaided("pywigxjpf").values()
    )


def test_wignernj():
    assert all(
        result["worst"]["ulp"] <= 5 and not result["failures"] for result in unaided("wignernj").values()
    )


def test_wigners():
    three_j = unaided("wigners")["wigner_3j"]
    assert three_j["worst"]["ulp"] > 1e5
    assert 80 <= sum(three_j["worst"]["args"][:3]) <= 105
    assert three_j["calls"][0]["counts"]["crash"] > 0


def test_py3nj():
    assert unaided("py3nj")["wigner_9j"]["worst"]["ulp"] > 1e16
