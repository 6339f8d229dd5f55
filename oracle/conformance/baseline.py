"""Known failures, stored so that a later run fails only on what is new or worse. See docs/baselines.md."""

import hashlib
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Annotated, Any

import msgspec

from oracle.arithmetic.errors import InputError, OracleError, quoted
from oracle.conformance.cases import Case, from_json, to_json
from oracle.conformance.judging.judge import FAILURES, Outcome, Trial
from oracle.conformance.results import CallResult, Changes, Verdict, doubt, example
from oracle.conformance.search.ranking import smallest
from oracle.conformance.targets.target import Binding, Target
from oracle.runtime.text_files import read_text, write_text
from oracle.runtime.versions import require_format

FORMAT_VERSION = 1
MOST_CASES = 1_000_000
FACTOR = 4  # by which an error must change to be worse or better; compilers and processors move it a little
_MOST_BYTES = 200_000_000
_PASSES_STORED = 100

# The error in ULPs of an inaccurate value, or else the name of the outcome.
Mark = float | str


class Entry(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    """The failures of one call. Cases are written out, since a later release may draw others."""

    function: str
    call: str
    claims: str  # the number type and the domain
    seed: Annotated[int, msgspec.Meta(ge=0)]
    cases: Annotated[int, msgspec.Meta(ge=1, le=MOST_CASES)]
    digest: str  # of the sample, to show that the same cases were drawn again
    examples: list[tuple[list[Any], Mark]]  # the corpus and the shrunk failures, which updates keep
    sample: list[tuple[list[Any], Mark]]  # its failures and, if there are any, its first passes

    @property
    def marks(self) -> dict[Case, Mark]:
        return {from_json(args): mark for args, mark in (*self.examples, *self.sample)}


class _File(msgspec.Struct, forbid_unknown_fields=True):
    format_version: int
    calls: list[Entry]


Baseline = dict[tuple[str, str], Entry]


def read_baseline(path: Path) -> Baseline:
    text = read_text(path, _MOST_BYTES)
    try:
        document = msgspec.json.decode(text, type=dict[str, Any])
        require_format(document.get("format_version", "missing"), FORMAT_VERSION)
        entries = msgspec.convert(document, _File).calls
        for entry in entries:
            for mark in entry.marks.values():
                if isinstance(mark, str) and mark not in (*FAILURES[1:], Outcome.PASSED):
                    raise InputError(f"{quoted(mark)} is not an outcome")
    except (msgspec.DecodeError, OracleError, RecursionError) as error:
        raise InputError(f"{path}: cannot read it as a baseline: {error}") from None
    return {(entry.function, entry.call): entry for entry in entries}


def write_baseline(path: Path, baseline: Baseline) -> None:
    """Each field has one line, so that a diff is readable."""

    def block(entry: Entry) -> str:
        fields = msgspec.structs.asdict(entry).items()
        lines = (f'      "{key}": {msgspec.json.encode(value).decode()}' for key, value in fields)
        return "    {\n" + ",\n".join(lines) + "\n    }"

    blocks = ",\n".join(block(baseline[key]) for key in sorted(baseline))
    write_text(path, f'{{\n  "format_version": {FORMAT_VERSION},\n  "calls": [\n{blocks}\n  ]\n}}\n')


def follow_renames(baseline: Baseline, target: Target) -> Baseline:
    """Where a function has one call in the baseline and one in the target, they are the same call."""
    followed = {}
    for (function, call), entry in baseline.items():
        now = [binding.label for binding in target.bindings if binding.function.name == function]
        is_only = len(now) == 1 and sum(other == function for other, _ in baseline) == 1
        followed[function, now[0] if is_only else call] = entry
    return followed


def _digest(sample: Sequence[Case]) -> str:
    return hashlib.sha256(msgspec.json.encode([to_json(case) for case in sample])).hexdigest()[:16]


def _mark(trial: Trial) -> Mark:
    if trial.outcome is not Outcome.INACCURATE:
        return trial.outcome.value
    return float(f"{min(trial.ulp or 0, sys.float_info.max / 2):.2g}")


def _kind(mark: Mark) -> str:
    return mark if isinstance(mark, str) else Outcome.INACCURATE.value


def _claims(binding: Binding) -> str:
    """What the user chose of the cases. Stored files hold this text, so its form is fixed."""
    pieces = [binding.type.name]
    for name in binding.function.arguments:
        words = [f"in {binding.domain[name]}"] if name in binding.domain else []
        words += ["complex"] * binding.is_complex(name) + ["integer"] * binding.is_integer(name)
        pieces += [f"{name} {word}" for word in words]
    return "; ".join(pieces)


def record(
    binding: Binding,
    trials: Mapping[Case, Trial],
    sample: Sequence[Case],
    kept: Sequence[Case],
    seed: int,
    cases: int,
) -> Entry:
    """An entry with the outcomes of the `kept` cases, the failures in the sample, and some of its passes."""

    def decided(cases: Sequence[Case]) -> list[Trial]:
        return [trials[case] for case in dict.fromkeys(cases) if case in trials and trials[case].is_decided]

    examples, drawn = decided(kept), decided(sample)
    stored = [trial for trial in drawn if trial.failed]
    if any(trial.failed for trial in trials.values()):  # otherwise any later failure is new
        stored += [trial for trial in drawn if not trial.failed][:_PASSES_STORED]
    return Entry(
        binding.function.name,
        binding.label,
        _claims(binding),
        seed,
        cases,
        _digest(sample),
        [(to_json(trial.case), _mark(trial)) for trial in examples],
        [(to_json(trial.case), _mark(trial)) for trial in stored],
    )


class Known:
    """What a baseline says of one call. `sample` is drawn again from the entry's own seed."""

    def __init__(self, entry: Entry | None, sample: Sequence[Case]) -> None:
        marks = entry.marks if entry else {}
        self._claims = entry.claims if entry else ""
        self.failures = {case: mark for case, mark in marks.items() if mark != Outcome.PASSED}
        self._kinds = {_kind(mark) for mark in self.failures.values()}
        self._is_redrawn = entry is None or entry.digest == _digest(sample)
        self.cases = [*marks, *(sample if self._is_redrawn else ())]  # those whose earlier outcome is known

    def compare(self, binding: Binding, trials: Mapping[Case, Trial], result: CallResult) -> CallResult:
        """The result with its verdict taken against the baseline.

        A failure is new if its case passed before, or if the call never failed in that way. Any other failure
        at a case that the baseline has not seen is taken for a neighbour of the known ones.
        """
        seen = set(self.cases)
        found: dict[str, list[Trial]] = {name: [] for name in ("new", "worse", "known", "better", "fixed")}
        for case, trial in trials.items():
            if case in self.failures and trial.is_decided:
                found[_change(self.failures[case], trial)].append(trial)
            elif trial.failed:
                found["new" if case in seen or trial.outcome not in self._kinds else "known"].append(trial)
        shown = [(name, smallest(found[name])) for name in ("new", "worse")]
        examples = [example(binding, trial, name) for name, trial in shown if trial]
        reason = result.reason or doubt(trials.values())
        if result.failures and not (reason or self._is_redrawn or self._claims == _claims(binding)):
            reason = "the baseline is for another domain or type, so a new failure could hide; update it"
        verdict = Verdict.FAIL if examples else Verdict.UNDECIDED if reason else Verdict.PASS
        counts = {name: len(alike) for name, alike in found.items()}
        changes = Changes(**counts, examples=examples, redrawn=self._is_redrawn)
        return msgspec.structs.replace(result, verdict=verdict, reason=reason, baseline=changes)


def _change(before: Mark, trial: Trial) -> str:
    if not trial.failed:
        return "fixed"
    now = _mark(trial)
    if isinstance(now, str) or isinstance(before, str):
        return "known" if now == before else "worse"
    return "worse" if now > FACTOR * before else "better" if FACTOR * now < before else "known"
