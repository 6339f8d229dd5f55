import mpmath
import pytest
from flint import acb, arb, fmpq
from support.enclosures import to_mpmath

from oracle.arithmetic.context import working_precision
from oracle.arithmetic.inputs import exact
from oracle.arithmetic.number import to_acb
from oracle.methods.irregular.borel import fractional_shift
from oracle.methods.irregular.formal import IrregularPoint
from oracle.methods.irregular.laplace import BorelSum, is_clear


def kummer(a, b):
    point = IrregularPoint([[-exact(a)], [exact(b), fmpq(-1)], [fmpq(0), fmpq(1)]])
    return BorelSum(point, 0, fractional_shift(point))


@pytest.mark.parametrize(("a", "b"), [("1/3", "3/4"), (1, 1), ("5/2+i", "9/2"), ("-3/2", "-2+i")])
@pytest.mark.parametrize(("end", "z"), [(-1, 24), ("-1/2", 30), ("1+i", "-20+16i"), ("-3/4+1/2*i", "22+9i")])
def test_an_integral_that_stops_far_too_early_still_encloses_and_is_tight(a, b, end, z):
    with mpmath.workdps(60), working_precision(200):
        A, B, Z = map(to_mpmath, (a, b, z))
        true = [mpmath.hyperu(A, B, Z), -A * mpmath.hyperu(A + 1, B + 1, Z)]
        jet = kummer(a, b).jet(exact(z), exact(end), to_acb(exact(end)).arg())
        for ball, value in zip(jet, true, strict=True):
            error = abs(ball.mid() - to_acb(exact(value)))
            assert ball.contains(to_acb(exact(value)))
            assert 1e-25 < ball.rad() < 100 * error


def test_a_ray_on_which_the_integrand_may_not_decay_gives_no_enclosure():
    assert not kummer("1/3", "3/4").jet(fmpq(1, 2), fmpq(-1), arb.pi())[0].is_finite()


def test_two_directions_are_clear_only_with_no_rate_between_them():
    above, below = acb(1, 0.25), acb(1, -0.25)
    assert is_clear([acb(-1), acb(1, 1)], above, below)
    assert not is_clear([acb(2)], above, below)
    assert not is_clear([acb(4, 1)], above, above)
    assert not is_clear([], above, -above)
