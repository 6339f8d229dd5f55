import sys
from concurrent.futures import ThreadPoolExecutor

import mpmath
import pytest
from flint import arb_series, ctx
from support.enclosures import assert_encloses

import oracle
from oracle.arithmetic.context import working_precision


def test_calls_neither_use_nor_change_the_callers_context():
    with working_precision(5, terms=2):
        value = oracle.hyp2f1("1/3", "4/3", "1/2", -5, digits=40)
        shown = str(value), complex(value)
        with pytest.raises(oracle.LimitError):
            oracle.heun_g(2, 1e100, 1, 2, 3, 4, "1/2")
        assert (ctx.prec, ctx.cap) == (5, 2)
    again = oracle.hyp2f1("1/3", "4/3", "1/2", -5, digits=40)
    assert shown == (str(again), complex(again))


def test_power_series_get_the_length_asked_for():
    with working_precision(53, terms=30):
        assert len(arb_series([0, 1]).exp().coeffs()) == 30


def test_threads_do_not_share_a_precision():
    def evaluate(digits):
        with working_precision(digits + 2):
            value = oracle.heun_g(2, 2, 1, 1, 2, 1, "1/3", digits=digits)
            assert ctx.prec == digits + 2
        return value, oracle.heun_g(2, 2, 1, 1, 2, 1, "1/3", digits=digits)

    before, interval = ctx.prec, sys.getswitchinterval()
    wanted = [3, 100, 20, 50] * 8
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(4) as pool:
            results = list(pool.map(evaluate, wanted))
    finally:
        sys.setswitchinterval(interval)
    assert ctx.prec == before
    with mpmath.workdps(150):
        expected = 3 * mpmath.log(1.5)
    for digits, values in zip(wanted, results, strict=True):
        for value in values:
            assert_encloses(value.ball, expected, digits)
