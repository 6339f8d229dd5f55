from functools import cache

import pytest
from flint import fmpq
from support.checks import binding, case, check_one, write_library

from oracle.arithmetic.rounding import FLOAT64
from oracle.conformance.isolation.protocol import read_reply
from oracle.conformance.judging.reference import Reference
from oracle.conformance.run import Plan
from oracle.conformance.search.ranking import largest_error
from oracle.conformance.search.shrinking import shrink
from oracle.conformance.search.space import Space
from oracle.conformance.search.stages import Search, sample


def planted(bound, error):
    """A search of the true function with a relative error that depends on the case."""

    def answer(drawn):
        value = Reference(bound.function, drawn).rounded(FLOAT64)
        return read_reply(f"= {value * (1 + error(*map(float, drawn)))!r}")

    return Search(bound, answer)


@cache
def start_of_a_default_run(function):
    return sample(binding(function), Plan.seed, Plan.cases // 2)


@pytest.mark.parametrize("tenth", range(10))
@pytest.mark.parametrize(
    ("function", "argument"), [("legendre", "x"), ("laguerre", "n"), ("hyp2f1", "c"), ("wigner_6j", "j2")]
)
def test_an_error_of_1e_9_in_any_tenth_of_the_domain_is_caught(function, argument, tenth):
    bound = binding(function)
    index = list(bound.function.arguments).index(argument)
    low, high = bound.function.arguments[argument].usual
    search = planted(
        bound, lambda *args: 1e-9 * (tenth <= 10 * (args[index] - low) / (high - low) < tenth + 1)
    )
    assert any(search.attempt(drawn).failed for drawn in start_of_a_default_run(function))


def test_climbing_finds_a_peak_that_sampling_misses():
    bound = binding("chebyshev_t", domain={"n": [0, 0]}, max_ulp=1e7)
    search = planted(bound, lambda n, x: 1e-12 / (1e-6 + abs(x - 0.61803)))
    search.attempt_all(sample(bound, 0, 30))
    before = largest_error(search.trials.values())
    search.climb(0, 200)
    assert not before.failed
    assert largest_error(search.trials.values()).failed


def test_shrinking_reaches_the_edge_of_a_failure():
    space = Space(binding("laguerre"))
    found = shrink(space, case(117, 43.8712345, 151.00371), lambda c: c[0] >= 13 and c[2] > 50, 200)
    assert found[:2] == case(13, 0)
    assert found[2].q == 1
    assert 50 < found[2] <= 60


def test_shrinking_keeps_triads_and_its_budget():
    tried = []
    found = shrink(
        Space(binding("wigner_3j")),
        case(80, 61.5, 70.5, 7, -3.5, -3.5),
        lambda c: tried.append(c) or c[2] >= 4,
        50,
    )
    assert len(tried) <= 50
    assert all(abs(a - b) <= c <= a + b and sum(m, fmpq(0)) == 0 for a, b, c, *m in tried)
    assert max(found) < 10


def test_the_corpus_is_replayed_unless_it_is_switched_off():
    write_library("""
        import oracle

        def laguerre(*args):
            return 0.0 if args == (30, 16, 48.5) else float(oracle.laguerre(*args))
    """)
    status, call = check_one("mine:laguerre", "--cases", "30")
    assert (status, call["worst"]["args"]) == (1, [30, 16, 48.5])
    assert check_one("mine:laguerre", "--cases", "30", "--no-corpus")[0] == 0
