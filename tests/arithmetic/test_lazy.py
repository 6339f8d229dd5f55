import pytest
from flint import arb, ctx, fmpq
from support.enclosures import assert_encloses

from oracle import LimitError, PrecisionError
from oracle.arithmetic import limits
from oracle.arithmetic.lazy import Lazy, combine, exact_form, product
from oracle.arithmetic.value import Accuracy, certify

TWENTY_DIGITS = Accuracy.read(20)


def blurred_zero():
    return arb(1) / 3 * 3 - 1


def test_precision_rises_to_pay_for_cancellation():
    result = Lazy(lambda: (arb(1) / 3 + arb(10) ** -2000) - arb(1) / 3)
    assert_encloses(certify(result, TWENTY_DIGITS), "1e-2000", 20)


def test_a_zero_is_decided_by_its_exact_form():
    assert certify(Lazy(blurred_zero, lambda: fmpq(0)), TWENTY_DIGITS).is_zero()


def test_a_zero_without_an_exact_form_is_undecided_after_bounded_work():
    precisions = []

    def enclose():
        precisions.append(ctx.prec)
        return blurred_zero()

    with pytest.raises(PrecisionError, match="absolute tolerance") as caught:
        certify(Lazy(enclose), TWENTY_DIGITS)
    assert caught.value.ball.contains(0)
    assert caught.value.ball.rad() < arb(2) ** -limits.EXTRA_BITS
    assert len(precisions) < 10
    assert max(precisions) < 2 * limits.EXTRA_BITS


@pytest.mark.parametrize("ball", [arb.nan(), arb(1, 1), arb(0, float("inf")), arb.pos_inf()])
def test_a_wide_or_infinite_ball_is_never_an_answer(ball):
    with pytest.raises(PrecisionError):
        certify(Lazy(lambda: ball), Accuracy.read(5, 0.1))


def test_a_limit_on_work_keeps_what_was_found():
    def enclose():
        limits.require("the precision", ctx.prec, 200)
        return blurred_zero()

    assert certify(Lazy(enclose, lambda: fmpq(0)), TWENTY_DIGITS).is_zero()
    with pytest.raises(PrecisionError) as caught:
        certify(Lazy(enclose), TWENTY_DIGITS)
    assert caught.value.ball.is_finite()
    with pytest.raises(LimitError):
        certify(Lazy(enclose), Accuracy.read(100))


def test_a_combination_is_exact_only_if_every_part_is():
    third, pi = Lazy(lambda: arb(1) / 3, lambda: fmpq(1, 3)), Lazy(arb.pi)
    assert exact_form(product(third, fmpq(6))) == 2
    assert exact_form(combine(lambda x, y: x + y, third, pi)) is None
    assert product(pi, fmpq(0)) == 0


def test_a_part_whose_search_for_an_exact_form_fails_leaves_a_ball():
    """An irrational zero of a polynomial is such a part."""
    doubled = product(Lazy(lambda: arb(2).sqrt(), lambda: None), fmpq(2))
    assert exact_form(doubled) is None
    assert_encloses(certify(doubled, Accuracy.read(10)), "2.82842712474619009760", 10)
