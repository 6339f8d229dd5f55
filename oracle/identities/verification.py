"""From the evidence on an identity to its verdict."""

import random
import shlex

from flint import acb, arb

from oracle.arithmetic.errors import DomainError, InputError, LimitError, brief
from oracle.arithmetic.number import Algebraic
from oracle.identities.evidence import Evidence
from oracle.identities.examples import discrete_variables
from oracle.identities.identity import Erratum, Identity, Point
from oracle.identities.judge import Finding, Outcome
from oracle.identities.language.comparison import Unsure
from oracle.identities.mutants import try_mutants
from oracle.identities.results import Counterexample, IdentityResult, Printed, Verdict
from oracle.identities.sum_formulas.certificates import certify
from oracle.identities.trial import PRECISIONS, constant, decide, describe, domain_at, holds
from oracle.symbolic.rational_function import NotRational, symbols

DEFAULT_EXAMPLES = 100
_FEWEST_EXAMPLES = 5
_PASSES = {
    Finding.EXACT: Verdict.EXACT,
    Finding.ENCLOSED: Verdict.ENCLOSED,
    Finding.RATE_HELD: Verdict.CONSISTENT,
}


def verify(
    identity: Identity,
    *,
    examples: int = DEFAULT_EXAMPLES,
    seed: int = 0,
    mutants: bool = False,
    enough_kills: int | None = None,
) -> IdentityResult:
    """Decide an identity. The result depends on the seed and its id, not on what else is run."""
    printed = _check_erratum(identity, identity.erratum) if identity.erratum else None
    evidence = Evidence(identity, random.Random(f"{seed}:{identity.id}"))
    wanted = max(min(examples, _FEWEST_EXAMPLES), round(examples * identity.effort))
    evidence.gather(wanted)
    verdict, reason = _weigh(evidence, wanted)
    certificate = None
    if verdict in (Verdict.EXACT, Verdict.ENCLOSED):
        suspects: list[Point] = []
        certificate = certify(identity, [point for point, _ in evidence.tried], suspects)
        evidence.probe(suspects)
        verdict, reason = _weigh(evidence, wanted)
    if certificate and verdict.passes:
        verdict = Verdict.PROVED
    elif verdict is Verdict.EXACT:
        verdict, reason = _prove(evidence, wanted)
    result = IdentityResult(
        id=identity.id,
        source=identity.source,
        title=identity.title,
        labels=list(identity.labels),
        verdict=verdict,
        reason=reason,
        examples=len(evidence.tried),
        trivial=evidence.counts[Finding.TRIVIAL],
        undefined=len(evidence.undefined),
        exhaustive=evidence.is_exhaustive,
        erratum=printed is not None,
        printed=printed,
        certificate=certificate,
    )
    if evidence.failure and verdict is Verdict.REFUTED:
        result.counterexample = _counterexample(*evidence.failure)
    if mutants:
        result.mutants = try_mutants(
            identity, evidence.telling_points if verdict.passes else [], enough_kills
        )
        if verdict.passes and not result.mutants.killed:
            result.verdict, result.reason = Verdict.VACUOUS, "no mutant of the claim was refuted"
    if printed and not printed.refuted and verdict is not Verdict.REFUTED:
        result.verdict = Verdict.REFUTED
        result.reason = "the erratum is wrong: its counterexample does not refute the printed form"
    if not result.verdict.passes:
        options = ["--seed", str(seed), "--examples", str(examples), *["--mutants"] * mutants]
        result.replay = shlex.join(["oracle", "verify", identity.selector, *options])
    return result


def _at(point: Point) -> str:
    return f" at {describe(point)}" if point else ""


def _weigh(evidence: Evidence, wanted: int) -> tuple[Verdict, str | None]:
    if evidence.failure:
        point, outcome = evidence.failure
        if outcome.finding is Finding.FALSE:
            return Verdict.REFUTED, f"the claim is false{_at(point)}"
        return Verdict.UNDECIDED, f"the error grew beyond the claimed rate{_at(point)}"
    for point, outcome in evidence.tried:
        if outcome.finding is Finding.UNSURE:
            doubt = outcome.doubt or f"the enclosures were still too wide at {PRECISIONS[-1]} bits"
            return Verdict.UNDECIDED, f"{doubt}{_at(point)}"
    met = len(evidence.tried)
    if len(evidence.undefined) > met:
        return Verdict.VACUOUS, f"the claim is undefined at most points: {evidence.undefined[0]}"
    if met < (1 if evidence.is_exhaustive else (wanted + 4) // 5):
        return Verdict.VACUOUS, f"{met or 'no'} example{'s' * (met != 1)} met the conditions"
    strongest = max(evidence.counts)
    if strongest is Finding.TRIVIAL:
        return Verdict.VACUOUS, "every example was a trivial 0 = 0"
    return _PASSES[strongest], None


def _prove(evidence: Evidence, wanted: int) -> tuple[Verdict, str | None]:
    """Decide the claim with symbols for its continuous variables, in each discrete case that was tried."""
    identity = evidence.identity
    discrete = discrete_variables(identity)
    continuous = [variable.name for variable in identity.variables if variable.is_continuous]
    if discrete is None or not continuous:
        return Verdict.EXACT, None
    generic = dict(zip(continuous, symbols(continuous), strict=True))
    cases = [{variable.name: point[variable.name] for variable in discrete} for point, _ in evidence.tried]
    for case in {describe(case): case for case in cases}.values():
        try:
            finding = decide(identity, identity.claim, case | generic, PRECISIONS[:1]).finding
        except (NotRational, DomainError, InputError, LimitError):
            return Verdict.EXACT, None
        if finding is Finding.FALSE:
            # The examples were roots of the difference, by chance or because the conditions make them so.
            evidence.search(wanted, case)
            return _weigh(evidence, wanted)
        if finding > Finding.EXACT:
            return Verdict.EXACT, None
    return Verdict.PROVED, None


def _counterexample(point: Point, outcome: Outcome) -> Counterexample:
    sides = [side.str(20) if isinstance(side, arb | acb) else brief(side, 200) for side in outcome.sides]
    return Counterexample({name: str(value) for name, value in point.items()}, sides)


def _check_erratum(identity: Identity, erratum: Erratum) -> Printed:
    point: Point = {}
    try:
        for variable in identity.variables:
            formula = erratum.counterexample[variable.name]
            value = constant(identity, formula)
            if not isinstance(value, Algebraic | str) or value not in domain_at(identity, variable, point):
                formula.refuse(0, f"{formula} is not an exact number in {variable.domain}")
            point[variable.name] = value
        applies = all(holds(identity, condition, point) for condition in erratum.given)
        outcome = decide(identity, erratum.printed, point) if applies else Outcome(Finding.TRIVIAL)
    except (DomainError, Unsure):
        outcome = Outcome(Finding.UNSURE)
    return Printed(
        claim=str(erratum.printed),
        given=[str(condition) for condition in erratum.given],
        refuted=outcome.finding >= Finding.RATE_FAILED,
        counterexample=_counterexample(point, outcome),
        note=" ".join(erratum.note.split()),
    )
