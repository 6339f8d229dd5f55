"""The rotation graph of binary coupling trees, in bracket notation (Van der Jeugt, section 5.4)."""

from functools import cache, lru_cache
from itertools import accumulate
from math import prod
from typing import Any

from oracle.arithmetic import limits
from oracle.arithmetic.errors import DomainError
from oracle.functions.arguments import Degree
from oracle.functions.coupling.rotations import neighbours, path, rotated
from oracle.functions.coupling.trees import Shape, brackets, parse, parse_pair, split
from oracle.functions.reading import read_number


def rotation_path(first: str, second: str) -> list[str]:
    """The trees on the way from one to the other, both included. Up to seven leaves no path is shorter.

    >>> rotation_path("(((1,2),3),4)", "(1,(2,(3,4)))")
    ['(((1,2),3),4)', '((1,2),(3,4))', '(1,(2,(3,4)))']
    """
    one, other = parse_pair(first, second)
    shapes = accumulate(path(one.shape, other.shape), rotated, initial=one.shape)
    return [brackets(shape, one.leaves) for shape in shapes]


def rotations(tree: str) -> list[str]:
    """The trees that are one rotation away."""
    parsed = parse(tree)
    return [brackets(shape, parsed.leaves) for shape in neighbours(parsed.shape)]


@lru_cache(maxsize=1)
def _explore(n: int) -> tuple[list[Shape], list[list[int]]]:
    """The trees that rotations reach from one tree, and the indices of the neighbours of each."""
    limits.require("the index n of a rotation graph that is searched", n, limits.ROTATION_GRAPH)
    comb = tuple(sorted({1 << i for i in range(n + 1)} | {(2 << i) - 1 for i in range(n + 1)}))
    shapes, indices, edges = [comb], {comb: 0}, []
    for shape in shapes:
        adjacent = list(neighbours(shape))
        for other in adjacent:
            if other not in indices:
                indices[other] = len(shapes)
                shapes.append(other)
        edges.append([indices[other] for other in adjacent])
    return shapes, edges


def _outline(shape: Shape, node: int) -> str:
    """What is left of a subtree without the names of its leaves."""
    if node.bit_count() == 1:
        return "."
    return f"({''.join(sorted(_outline(shape, child) for child in split(shape, node)))})"


@cache
def _diameter(n: int) -> int:
    """Renaming leaves is a symmetry of the graph, so one search from each outline is enough."""
    shapes, edges = _explore(n)
    longest = 0
    for start in {_outline(shape, shape[-1]): index for index, shape in enumerate(shapes)}.values():
        seen, level, distance = {start}, {start}, 0
        while level := {other for index in level for other in edges[index]} - seen:
            seen |= level
            distance += 1
        longest = max(longest, distance)
    return longest


@cache
def _texts(n: int) -> tuple[str, ...]:
    leaves = tuple(str(i + 1) for i in range(n + 1))
    return tuple(brackets(shape, leaves) for shape in _explore(n)[0])


class RotationGraph:
    """Gₙ: the trees on the leaves 1, …, n + 1, with an edge for each rotation. Left and right do not count.

    >>> graph = RotationGraph(3)
    >>> graph.order, graph.degree, graph.diameter
    (15, 4, 3)
    """

    def __init__(self, n: Any) -> None:
        self.n = Degree((0, 0)).admit("n", read_number("n", n))
        if not self.n:
            raise DomainError("n = 0 is not positive; the trees of the rotation graph have n + 1 leaves")
        limits.require("the number of leaves", self.n + 1, limits.TREE_LEAVES)

    @property
    def order(self) -> int:
        """The number of trees, (2n − 1)!!."""
        return prod(range(1, 2 * self.n, 2))

    @property
    def degree(self) -> int:
        """The number of neighbours of each tree, 2(n − 1)."""
        return 2 * (self.n - 1)

    @property
    def diameter(self) -> int:
        """The greatest distance between two trees, by a search of the whole graph."""
        return _diameter(self.n)

    def trees(self) -> tuple[str, ...]:
        """Every tree, found by rotations from the first."""
        return _texts(self.n)

    def __repr__(self) -> str:
        return f"RotationGraph({self.n})"
