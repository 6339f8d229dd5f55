import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.enclosures import repeatable
from support.spin_draws import six_j_arguments, three_j_arguments

import oracle
from oracle.coupling import regge_array_3j, regge_array_6j, symmetries_3j, symmetries_6j


@repeatable(15)
@given(st.data())
def test_every_symmetry_keeps_the_value(data):
    for symbol, symmetries, args in (
        (oracle.wigner_3j, symmetries_3j, three_j_arguments(data)),
        (oracle.wigner_6j, symmetries_6j, six_j_arguments(data)),
    ):
        images = symmetries(*args)
        assert images[0] == (1, args)
        assert {sign * symbol(*other).exact for sign, other in set(images)} == {symbol(*args).exact}


def test_generic_arguments_have_72_and_144_images():
    assert len({image.arguments for image in symmetries_3j(20, 31, 42, 3, 10, -13)}) == 72
    assert len({image.arguments for image in symmetries_6j(20, 27, 31, 38, 24, 36)}) == 144


def test_the_3j_array_is_a_magic_square():
    array = regge_array_3j(20, 31, 42, 3, 10, -13)
    assert {sum(line) for line in (*array, *zip(*array, strict=True))} == {93}


@pytest.mark.parametrize(
    ("array", "args", "message"),
    [
        (regge_array_3j, (1, 1, 3, 0, 0, 0), r"\(1, 1, 3\) is not a triad"),
        (regge_array_3j, (1, 1, 2, 2, -2, 0), "m1 is not a projection"),
        (regge_array_3j, (1, 1, 2, 1, 0, 0), "is not 0"),
        (regge_array_6j, 6 * [0.5], r"\(1/2, 1/2, 1/2\) is not a triad"),
        (regge_array_6j, 6 * [0.3], "j1 = 0.3"),
    ],
)
def test_a_forbidden_symbol_has_no_array(array, args, message):
    with pytest.raises(oracle.DomainError, match=message):
        array(*args)
