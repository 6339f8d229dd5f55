"""Trying an identity on many points, and keeping what each showed."""

import random
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from hypothesis import given, reject, seed
from hypothesis.errors import Unsatisfiable

from oracle.arithmetic.errors import DomainError, OracleError
from oracle.identities import examples
from oracle.identities.identity import Identity, Point
from oracle.identities.judge import Finding, Outcome
from oracle.identities.language.comparison import Unsure
from oracle.identities.trial import decide, describe, holds
from oracle.runtime.seeding import quiet_settings

# An undecided point costs the most, and one is enough to deny a pass.
_MOST_UNSURE = 10
_TRIES_PER_ASSIGNMENT = 8


class _Failed(Exception):
    """Tells Hypothesis to shrink."""


class _Stop(BaseException):
    """Ends a Hypothesis run at once, without shrinking."""


@dataclass
class Evidence:
    identity: Identity
    rng: random.Random
    tried: list[tuple[Point, Outcome]] = field(default_factory=list)
    counts: Counter[Finding] = field(default_factory=Counter)
    undefined: list[str] = field(default_factory=list)  # why, for each point where the claim has no value
    failure: tuple[Point, Outcome] | None = None
    is_exhaustive: bool = False
    _seen: dict[str, Outcome | None] = field(default_factory=dict)

    def gather(self, count: int) -> None:
        """Try all of a small finite domain. Otherwise try `count` points, then any discrete case missed."""
        with self._noting_undecided_domains():
            self._gather(count)

    @contextmanager
    def _noting_undecided_domains(self) -> Iterator[None]:
        try:
            yield
        except examples.UndecidedDomain as doubt:
            self.is_exhaustive = False
            self.tried.append((doubt.point, Outcome(Finding.UNSURE, doubt=str(doubt))))
            self.counts[Finding.UNSURE] += 1

    def _gather(self, count: int) -> None:
        is_finite = not any(variable.is_continuous for variable in self.identity.variables)
        cases = examples.enumerate_discrete(self.identity, count * (10 if is_finite else 2))
        if is_finite and cases is not None:
            self.is_exhaustive = True
            self._until_done(cases, self._try)
            return
        self.search(count)
        if cases is not None:
            covered = {
                describe({name: point[name] for name in cases[0]})
                for point, outcome in self.tried
                if outcome.finding is not Finding.TRIVIAL and len(point) == len(self.identity.variables)
            }
            self._until_done([case for case in cases if describe(case) not in covered], self._cover)

    def _until_done(self, cases: list[Point], attempt: Callable[[Point], object]) -> None:
        for case in cases:
            if self.failure or self.counts[Finding.UNSURE] >= _MOST_UNSURE:
                return
            attempt(case)

    def _cover(self, case: Point) -> None:
        for _ in range(_TRIES_PER_ASSIGNMENT):
            if outcome := self._try_one(case):
                if self.failure:
                    self.search(20, case)
                if outcome.finding is not Finding.TRIVIAL:
                    return

    def probe(self, cases: list[Point]) -> None:
        """Try some points that have these values, as far as the domain has any."""
        with self._noting_undecided_domains():
            self._until_done(cases * _TRIES_PER_ASSIGNMENT, self._try_one)

    def _try_one(self, case: Point) -> Outcome | None:
        point = examples.build(self.identity, self.rng.randrange, case)
        return None if point is None else self._try(point)

    def search(self, count: int, fixed: Point | None = None) -> None:
        """Let Hypothesis draw `count` new points that meet the conditions, and shrink any that fails."""
        errors: list[OracleError] = []

        @seed(self.rng.getrandbits(64))
        @quiet_settings(count)
        @given(examples.strategy(self.identity, fixed))
        def claim_holds(point: Point) -> None:
            is_new = repr(point) not in self._seen
            try:
                outcome = self._try(point)
            except OracleError as error:
                errors.append(error)
                raise _Stop from None
            if outcome and outcome.finding >= Finding.RATE_FAILED:
                raise _Failed
            if self.counts[Finding.UNSURE] >= _MOST_UNSURE and not self.failure:
                raise _Stop
            if outcome is None or not is_new:
                reject()

        try:
            with self._noting_undecided_domains():
                claim_holds()
        except (_Failed, _Stop, Unsatisfiable):
            if errors:
                raise errors[0] from None

    def _try(self, point: Point) -> Outcome | None:
        """The outcome at a point; None if a condition fails there or the claim is undefined."""
        key = repr(point)
        if key not in self._seen:
            self._seen[key] = outcome = self._decide(point)
            if outcome and not self.failure:
                self.tried.append((point, outcome))
                self.counts[outcome.finding] += 1
        outcome = self._seen[key]
        # Hypothesis ends by running its smallest failing point again, so that one is kept.
        if outcome and outcome.finding >= Finding.RATE_FAILED:
            self.failure = point, outcome
        return outcome

    def _decide(self, point: Point) -> Outcome | None:
        try:
            if all(holds(self.identity, condition, point) for condition in self.identity.given):
                return decide(self.identity, self.identity.claim, point)
        except DomainError as error:
            self.undefined.append(f"{error}{f' at {describe(point)}' if point else ''}")
        except Unsure as doubt:
            return Outcome(Finding.UNSURE, doubt=str(doubt))
        return None

    @property
    def telling_points(self) -> list[Point]:
        """The points at which the claim held and said something."""
        return [point for point, outcome in self.tried if Finding.TRIVIAL < outcome.finding < Finding.UNSURE]
