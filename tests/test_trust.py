"""The campaign: seeded cases of every declared function, each held to what a `Value` promises.

ORACLE_CAMPAIGN is the total number of cases. A case is fixed by its function and its index, so a longer
campaign extends a shorter one. docs/trust.md has the method and the figures.
"""

import math
import os
from collections import Counter
from contextlib import suppress
from fractions import Fraction
from pathlib import Path
from random import Random

import pytest
from flint import acb, arb
from support.enclosures import dyadic
from support.second_routes import ROUTES
from support.trust_cases import draw

import oracle
from oracle.arithmetic.context import working_precision
from oracle.arithmetic.lazy import Lazy, enclosure
from oracle.arithmetic.number import to_acb
from oracle.functions import DECLARED, Function
from oracle.functions.arguments import Variable

CAMPAIGN = int(os.environ.get("ORACLE_CAMPAIGN", "2000"))
AGREED_DIGITS = 25
ROUTE_BITS = (160, 640, 2560)

# Cases in proportion to these, by the start of the function's module and name. The longest match counts.
QUICK, MODERATE, SLOW, SLOWEST = 400, 60, 12, 1  # for about 2, 6, 25 and 300 ms a case
COST_CLASSES = {
    "": SLOWEST,
    **dict.fromkeys(["classical.", "askey.", "coupling.wigner.", "theta.", "hill.elliptic."], QUICK),
    **dict.fromkeys(["coupling.", "hill.", "bessel.", "heun.polynomials.", "local_solutions."], MODERATE),
    **dict.fromkeys(["hypergeometric.", "elliptic_jacobi.coefficients.elliptic_jacobi_eig"], MODERATE),
    **dict.fromkeys(["heun.", "coupling.families.", "coupling.su11.su11_racah", "bessel.bessel_k"], SLOW),
    **dict.fromkeys(["elliptic_jacobi.coefficients.", "local_solutions.heun_solution"], SLOW),
    **dict.fromkeys(["hyperasymptotics.integrals.", "basic."], MODERATE),
    "basic.basic_hyper": SLOW,
    **dict.fromkeys(["heun.local.heun_connection", "heun.local.heun_monodromy"], SLOWEST),
}


def weight(function):
    path = f"{function._evaluator.__module__.removeprefix('oracle.functions.')}.{function.name}"
    return COST_CLASSES[max((start for start in COST_CLASSES if path.startswith(start)), key=len)]


def flat(items):
    return [x for item in items for x in flat(item)] if isinstance(items, tuple | list) else [items]


def assert_radius(ball, digits):
    ball = acb(ball)
    with working_precision(64):
        radius = acb(ball.real.rad(), ball.imag.rad()).abs_upper()
        assert ball.is_zero() or radius <= ball.abs_lower() / arb(10) ** digits, f"{ball} is too wide"


def nearest_float(x):
    """By Python's division of integers, which is correctly rounded and shares no code with the oracle."""
    try:
        return x.numerator / x.denominator
    except OverflowError:
        return math.inf if x > 0 else -math.inf


def rounded_part(part):
    """The float to which all of a real ball rounds, if there is one."""
    if part.abs_upper() < arb(2) ** -1100:
        return 0.0
    if part.abs_lower() > arb(2) ** 1100:
        return math.inf if part > 0 else -math.inf
    if part.rad() > arb(2) ** 1100:
        return None
    middle, radius = dyadic(part.mid()), dyadic(part.rad())
    low, high = nearest_float(middle - radius), nearest_float(middle + radius)
    return low if low == high else None


def check_rounding(value, tight):
    """False if the tight ball cannot tell, as at a tie or where one part is a zero that is not exact."""
    real, imag = rounded_part(tight.real), rounded_part(tight.imag)
    if real is None and isinstance(value.exact, Fraction):
        real = nearest_float(value.exact)
    if real is None or imag is None:
        return False
    got = float(value) if isinstance(value.ball, arb) else complex(value)
    assert got == complex(real, imag), f"{got!r} is not the nearest float to {tight}"
    return True


def agrees(other, ball, bits):
    other = to_acb(other).mid()
    if ball.is_zero():  # a route's rounding error may hide a zero, until its precision is the highest
        return other.is_zero() or (bits == ROUTE_BITS[-1] and abs(other) < arb(2) ** (-bits // 2))
    return abs(other - ball) < abs(ball) / arb(10) ** AGREED_DIGITS


def check_route(route, args, options, balls):
    """False if the route does not apply. It has no error bound, so it may need a higher precision."""
    for bits in ROUTE_BITS:
        with working_precision(bits):
            if (others := route(*args, **options)) is None:
                assert bits == ROUTE_BITS[0], "the second route disagreed, and then gave nothing"
                return False
            others = flat(others)
            if len(others) == len(balls) and all(
                agrees(x, b, bits) for x, b in zip(others, balls, strict=True)
            ):
                return True
    raise AssertionError(f"the second route gives {others}, not {balls}")


def check_case(function, args, options, rng):
    """Hold one case to every property, and return the names of those that could be decided."""
    digits = rng.choice([1, 3, 8, 15, 16, 17, 20, 30])
    values = flat(function(*args, **options, digits=digits))
    if not values:
        raise oracle.DomainError("the list is empty")
    tight = [value.ball for value in flat(function(*args, **options, digits=digits + 30))]
    for value, ball in zip(values, tight, strict=True):
        assert_radius(value.ball, digits)
        assert_radius(ball, digits + 30)
        assert acb(value.ball).overlaps(acb(ball)), f"at {digits} digits, {value.ball} misses {ball}"

    # With no guard bits and no second try, a bound that is too small has nothing to hide behind.
    results = flat(function.evaluate(*function.read(args), **options))
    with working_precision(bits := rng.randint(8, 64)), suppress(oracle.LimitError, oracle.PrecisionError):
        for result, ball in zip(results, tight, strict=True):
            rough = acb(enclosure(result))
            assert not rough.is_finite() or rough.overlaps(acb(ball)), (
                f"at {bits} bits, {rough} misses {ball}"
            )

    decided = ["cases"]
    if sum(map(check_rounding, values, tight)) == len(values):
        decided.append("rounded")
    if function.name in ROUTES and check_route(ROUTES[function.name], args, options, tight):
        decided.append("second route")
    return decided


def campaign(function, cases, *, is_wide=False):
    """Draw until `cases` have been checked. A refusal or an undecided value is never one of them."""
    tally = Counter()
    for index in range(60 * cases + 300):
        if tally["cases"] == cases:
            break
        rng = Random(f"{function.name} {index}")
        if (drawn := draw(function, rng, is_wide=is_wide)) is None:
            continue
        named, options = drawn
        try:
            tally.update(check_case(function, list(named.values()), options, rng))
        except oracle.DomainError:
            tally["outside the domain"] += 1
        except (oracle.LimitError, oracle.PrecisionError):
            tally["undecided"] += 1
        except Exception as error:
            error.add_note(f"case {index} of {function.name}: {named} {options}")
            raise
    return tally


@pytest.mark.parametrize("name", DECLARED)
def test_a_declared_function_keeps_its_promises(name, record_property):
    function = DECLARED[name]
    cases = math.ceil(CAMPAIGN * weight(function) / sum(map(weight, DECLARED.values())))
    tally = campaign(function, cases, is_wide=weight(function) == QUICK)
    for key, number in tally.items():
        record_property(key, number)
    assert tally["cases"] == cases, tally
    assert tally["undecided"] <= 2 + cases // 20, tally
    assert tally["rounded"] >= cases // 3, tally
    assert name not in ROUTES or tally["second route"] >= cases // 16, tally


def test_a_function_with_no_route_here_is_compared_elsewhere():
    """It is named in an identity of the catalogue, or in tests of its own."""
    root = Path(__file__).parents[1]
    files = [*root.glob("specs/*/*.toml"), *root.glob("tests/**/test_*.py")]
    text = "".join(path.read_text(encoding="utf-8") for path in files if path != Path(__file__))
    assert [name for name in DECLARED if name not in ROUTES and name not in text] == []


def exponential(enclose):
    def planted(x):
        return Lazy(lambda: enclose(to_acb(x).real))

    return Function(planted, {"x": Variable((1, 2))}, latex="")


def test_the_campaign_passes_a_sound_function(monkeypatch):
    monkeypatch.setitem(ROUTES, "planted", lambda x: to_acb(x).real.exp())
    assert campaign(exponential(arb.exp), 20) == {"cases": 20, "rounded": 20, "second route": 20}


def test_the_campaign_finds_a_dropped_error_bound():
    with pytest.raises(AssertionError, match="misses"):
        campaign(exponential(lambda x: x.exp().mid()), 20)


def test_the_campaign_finds_a_wrong_value(monkeypatch):
    monkeypatch.setitem(ROUTES, "planted", lambda x: to_acb(x).real.exp())
    with pytest.raises(AssertionError, match="second route"):
        campaign(exponential(lambda x: x.exp() + arb("1e-23")), 20)


def test_the_campaign_finds_a_wide_ball(monkeypatch):
    monkeypatch.setattr("oracle.arithmetic.value.digits_to_bits", lambda digits: 2 * digits)
    with pytest.raises(AssertionError, match="too wide"):
        campaign(exponential(arb.exp), 20)


def test_the_campaign_finds_a_rounded_midpoint(monkeypatch):
    monkeypatch.setattr(oracle.Value, "__float__", lambda value: float(value.ball.mid()))
    with pytest.raises(AssertionError, match="nearest float"):
        campaign(exponential(arb.exp), 20)
