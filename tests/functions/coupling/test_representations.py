from fractions import Fraction
from itertools import product

import pytest
from support.spin_draws import HALF, steps

import oracle
from oracle.coupling import Realisation, generator_matrices


def commutator(a, b):
    indices = range(len(a))
    return [[sum(a[i][k] * b[k][j] - b[i][k] * a[k][j] for k in indices) for j in indices] for i in indices]


@pytest.mark.parametrize("j", [0, HALF, 1, 5 * HALF])
def test_the_commutation_relations(j):
    zero, plus, minus = generator_matrices(j)
    assert commutator(zero, plus) == [list(row) for row in plus]
    assert commutator(minus, zero) == [list(row) for row in minus]
    assert commutator(plus, minus) == [[2 * x for x in row] for row in zero]


@pytest.mark.parametrize(
    ("label", "algebra", "homogeneous"),
    [(2, "su2", False), (3 * HALF, "su2", True), (Fraction(2, 7), "su11", False)],
)
def test_a_realisation_has_the_matrices(label, algebra, homogeneous):
    indices = steps(-label, label) if algebra == "su2" else range(5)
    space = Realisation(label, algebra=algebra, homogeneous=homogeneous)
    basis = [space.basis(index) for index in indices]
    matrices = generator_matrices(label, algebra=algebra, size=len(basis))
    for operator, matrix in zip((space.zero, space.plus, space.minus), matrices, strict=True):
        assert tuple(tuple(space.inner(u, operator(v)) for v in basis) for u in basis) == matrix


def test_the_bases_are_the_published_ones():
    assert Realisation(2, homogeneous=True).basis(0) == {(2, 2): HALF}
    assert Realisation(2).basis(1) == {(3,): 2}
    assert Realisation(1, algebra="su11").basis(3) == {(3,): 2}


@pytest.mark.parametrize(("j1", "j2"), [(0, 1), (HALF, HALF), (3 * HALF, 1), (2, 5 * HALF)])
@pytest.mark.parametrize("homogeneous", [False, True])
def test_clebsch_gordan_from_its_definition(j1, j2, homogeneous):
    space = Realisation(j1, j2, homogeneous=homogeneous)
    for j in steps(abs(j1 - j2), j1 + j2):
        assert space.minus(space.coupled(j, -j)) == space.plus(space.coupled(j, j)) == {}
        for m1, m2 in product(steps(-j1, j1), steps(-j2, j2)):
            if abs(m1 + m2) <= j:
                overlap = space.inner(space.basis(m1, m2), space.coupled(j, m1 + m2))
                assert overlap == oracle.clebsch_gordan(j1, j2, j, m1, m2, m1 + m2).exact


@pytest.mark.parametrize(
    ("k1", "k2"), [(HALF, HALF), (Fraction(1, 4), Fraction(1, 4)), (Fraction(1, 7), Fraction(8, 3))]
)
def test_su11_clebsch_gordan_from_its_definition(k1, k2):
    space = Realisation(k1, k2, algebra="su11")
    for j, n in product(range(4), repeat=2):
        vector = space.coupled(k1 + k2 + j, n)
        for n1 in range(j + n + 1):
            expected = space.inner(space.basis(n1, j + n - n1), vector)
            assert oracle.su11_clebsch_gordan(k1, k2, k1 + k2 + j, n1, j + n - n1, n).exact == expected


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: generator_matrices(1, algebra="su11"), "give the size"),
        (lambda: generator_matrices(1, size=4), "above the dimension 3"),
        (lambda: generator_matrices(1, algebra="so3"), "algebra = 'so3'"),
        (lambda: generator_matrices("one"), "label: 'one'"),
        (lambda: Realisation(), "at least one"),
        (lambda: Realisation(1, 0, algebra="su11"), "label 2 = 0 is not a positive"),
        (lambda: Realisation(1, algebra="su11", homogeneous=True), "only su"),
        (lambda: Realisation(1).basis(2), "index 1 = 2 is not a projection of 1"),
        (lambda: Realisation(1).basis(0, 0), "needs 1 indices"),
        (lambda: Realisation(1).plus({(3,): 1}), "not the exponents"),
        (lambda: Realisation(1).plus({(1,): 0.5}), "the coefficient"),
        (lambda: Realisation(1).plus([1]), "not a dict"),
        (lambda: Realisation(1).coupled(1, 0), "two factors"),
        (lambda: Realisation(1, 3).coupled(1, 0), "label = 1 does not occur"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(oracle.DomainError, match=message):
        call()
