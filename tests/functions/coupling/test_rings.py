import re
from math import prod

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.enclosures import repeatable
from support.spin_draws import SMALL_SPINS, coupled, steps

import oracle


def ring(data, n, kind):
    """The rows j, l and k of a symbol whose triads all hold."""
    x, j, k, l = data.draw(SMALL_SPINS), [], [], []
    for _ in range(n):
        j.append(data.draw(SMALL_SPINS))
        k.append(coupled(data, (j[-1], x)))
    next_j, next_k = ([*j[1:], k[0]], [*k[1:], j[0]]) if kind == 1 else ([*j[1:], j[0]], [*k[1:], k[0]])
    for i in range(n):
        l.append(coupled(data, (j[i], next_j[i]), (k[i], next_k[i])))
    return j, l, k, next_j, next_k


@pytest.mark.parametrize("kind", [1, 2])
@pytest.mark.parametrize("n", [4, 5])
@repeatable(25)
@given(st.data())
def test_the_defining_sum(n, kind, data):
    j, l, k, next_j, next_k = ring(data, n, kind)
    expected = sum(
        (2 * x + 1)
        * (-1) ** int(sum(j + l + k) + (n - 1 if kind == 1 else n) * x)
        * prod(oracle.wigner_6j(j[i], k[i], x, next_k[i], next_j[i], l[i]).exact for i in range(n))
        for x in steps(abs(j[0] - k[0]), j[0] + k[0])
    )
    assert getattr(oracle, f"wigner_{3 * n}j")(*j, *l, *k, kind=kind).exact == expected


@pytest.mark.parametrize(
    ("n", "kind", "first", "second"),
    [
        (4, 1, "((((j1,l1)j2,l2)j3,l3)j4,l4)k1", "((((j1,l4)k4,l3)k3,l2)k2,l1)k1"),
        (5, 1, "(((((j1,l1)j2,l2)j3,l3)j4,l4)j5,l5)k1", "(((((j1,l5)k5,l4)k4,l3)k3,l2)k2,l1)k1"),
        (4, 2, "((((k2,k1)l1,j1)j2,l2)j3,j4)l3", "(((j1,j4)l4,k1)k4,(k2,l2)k3)l3"),
        (5, 2, "(((((k2,k1)l1,j1)j2,l2)j3,l3)j4,j5)l4", "(((j1,j5)l5,k1)k5,((k2,l2)k3,l3)k4)l4"),
    ],
)
@repeatable(15)
@given(st.data())
def test_a_symbol_is_the_overlap_of_two_trees(n, kind, first, second, data):
    j, l, k, _, _ = ring(data, n, kind)
    labels = {
        f"{letter}{i + 1}": row[i] for letter, row in zip("jlk", (j, l, k), strict=True) for i in range(n)
    }
    inner = [labels[name] for tree in (first, second) for name in re.findall(r"\)(\w+)", tree)[:-1]]
    symbol = getattr(oracle, f"wigner_{3 * n}j")(*j, *l, *k, kind=kind).exact
    assert oracle.recoupling(first, second, labels).exact ** 2 == symbol**2 * prod(2 * x + 1 for x in inner)


def test_the_kind_is_one_or_two():
    with pytest.raises(oracle.DomainError, match="kind = 3 is not 1 or 2"):
        oracle.wigner_15j(*15 * [1], kind=3)
