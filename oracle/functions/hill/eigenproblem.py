"""The tridiagonal eigenproblem that each Hill equation gives at one degree, and the kinds that index it."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from oracle.arithmetic import limits
from oracle.arithmetic.errors import DomainError
from oracle.arithmetic.lazy import Result
from oracle.functions.arguments import Degree, Index
from oracle.methods.eigenvectors import Eigenvector, Row, eigenvalues


@dataclass(frozen=True)
class HillDegree(Degree):
    def admit(self, name: str, x: Any) -> int:
        n = super().admit(name, x)
        limits.require(f"the degree {name}", n, limits.HILL_DEGREE)
        return n


N = HillDegree((0, 12))
NU = Index((0, 12), up_to="n")


class Eigenproblem(ABC):
    """The solutions of one degree. Each is found when it is first asked for."""

    @abstractmethod
    def rows(self) -> list[Row]:
        """The recurrence for the coefficients."""

    def solve(self) -> tuple[Result, ...]:
        return eigenvalues(self.rows())

    @cached_property
    def spectrum(self) -> tuple[Result, ...]:
        return self.solve()

    @cached_property
    def _vectors(self) -> list[Eigenvector]:
        rows = self.rows()
        return [Eigenvector(rows, eigenvalue) for eigenvalue in self.spectrum]

    def vector(self, nu: int) -> Eigenvector:
        if nu >= len(self._vectors):
            raise DomainError(f"nu = {nu} is above {len(self._vectors) - 1}, the last index")
        return self._vectors[nu]
