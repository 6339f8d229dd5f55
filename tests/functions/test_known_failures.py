"""Inputs on which a widely used library is wrong. Each case is named after the library that fails."""

import pytest
from support.enclosures import assert_encloses

import oracle

CASES = [
    pytest.param("laguerre", (100.0, 100.0, 100.0), "5.114647601485898178071379e+28", id="scipy 1.17.1"),
    pytest.param("jacobi", (3, -1.0, 1.0, 0.5), "-6.250000000000000000000000e-2", id="scipy 1.17.1"),
    pytest.param("hyp2f1", (100.0, 100.0, 300.0, -0.5), "3.950425914539975318001388e-7", id="scipy 1.17.1"),
    pytest.param("hyp2f1", (-1.0, 2.34, -1.0, 0.5), "2.169999999999999928945726e+0", id="scipy 1.17.1"),
    pytest.param("hyperu", (-10.0, -10.0, -10.0), "4.871980800000000000000000e+9", id="scipy 1.17.1"),
    pytest.param("jacobi", (1, 0, 0, 0), "0", id="mpmath 1.3.0"),
    pytest.param("hyp2f1", (-0.5, 0.5, 1.0, 0.5), "8.598466001022377913566368e-1", id="gsl 2.7.1"),
    pytest.param("laguerre", (30.0, 16.0, 48.5), "4.432295010127416727721974e+8", id="scipy 1.17.1"),
    pytest.param(
        "jacobi", (2, -0.99999999, -0.99999999, -1.0), "5.000000075123796879123007e-9", id="scipy 1.17.1"
    ),
    pytest.param("wigner_3j", (90, 90, 90, 0, 0, 0), "-6.698938854033672365123680e-3", id="gsl 2.7.1"),
    pytest.param("wigner_6j", (43, 43, 43, 43, 43, 43), "-1.651360607279756874790710e-3", id="gsl 2.7.1"),
    pytest.param("wigner_3j", (36, 27, 35, -2, 0, 2), "-5.891741549987861530993333e-5", id="wigners 0.4.1"),
    pytest.param("hyp1f1", (-1, -2, -5), "-1.500000000000000000000000e+0", id="flint 0.9.0"),
    pytest.param("hyper", ([1, 1, 1], [2, 2], 1), "1.644934066848226436472415e+0", id="flint 0.9.0"),
]


@pytest.mark.parametrize(("name", "args", "true"), CASES)
def test_the_oracle_has_the_true_value(name, args, true):
    value = getattr(oracle, name)(*args, digits=30)
    assert_encloses(value.ball, true, 30, known_digits=24)
    assert float(value) == float(true)
