"""Writing a reference table, in constant memory and so that a killed run loses nothing.

Rows go to a journal beside the output as they are computed. The table is then made from it under another
name, and renamed. The journal's name has a digest of the request, so only the same request resumes it.
"""

import hashlib
import os
import shutil
import sys
import tempfile
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from itertools import chain, islice
from pathlib import Path
from typing import BinaryIO, TextIO

import flint
import msgspec

import oracle
from oracle.arithmetic.errors import InputError
from oracle.arithmetic.rounding import FloatFormat
from oracle.conformance.tables import parquet_formats, text_formats
from oracle.conformance.tables.inputs import Drawn, Inputs
from oracle.conformance.tables.parquet import arrow
from oracle.conformance.tables.reading import FORMAT_VERSION
from oracle.conformance.tables.text_formats import Heading, Shape
from oracle.conformance.tables.values import Chunk, Entry, compute
from oracle.functions import Function
from oracle.functions.arguments import Parameters
from oracle.runtime.shards import Shard

SUFFIXES = {".csv": "csv", ".jsonl": "jsonl", ".ndjson": "jsonl", ".h": "c", ".parquet": "parquet"}
FORMATS = ("csv", "jsonl", "c", "parquet", "xsref")
CHUNK_ROWS = 100
SHARD = "shard"  # the format of one share of a table, and the note that says which it is
_DECODER = msgspec.json.Decoder(Entry)


def _write_shard(file: TextIO, heading: Heading, entries: Iterable[Entry]) -> None:
    for line in chain([heading.notes], entries):
        print(msgspec.json.encode(line).decode(), file=file)


_STREAMED: dict[str, Callable[[TextIO, Heading, Iterable[Entry]], None]] = {
    "csv": text_formats.write_csv,
    "jsonl": text_formats.write_jsonl,
    SHARD: _write_shard,
}

# Applies `compute` to each chunk, and keeps their order. The built-in `map` does so in this process.
Mapper = Callable[[Callable[[Chunk], list[Entry]], Iterable[Chunk]], Iterable[list[Entry]]]


@dataclass(frozen=True)
class Request:
    function: Function
    form: FloatFormat
    digits: int
    inputs: Inputs
    seed: int = 0
    shard: Shard | None = None

    @property
    def rows(self) -> range:
        return (self.shard or Shard()).block(self.inputs.count)

    @property
    def heading(self) -> Heading:
        notes: dict[str, str | int] = {
            "format_version": FORMAT_VERSION,
            "function": self.function.name,
            "arguments": ", ".join(self.function.arguments),
            "convention": " ".join((self.function.__doc__ or "").split()),
            "type": self.form.name,
            "digits": self.digits,
            "inputs": self.inputs.description,
            "seed": self.seed,
            "rows": self.inputs.count,
            "oracle": oracle.__version__,
            "python-flint": flint.__version__,
        }
        if self.shard:
            notes[SHARD] = "{}/{}".format(*self.shard)
        return Heading(self.function, self.form, notes)

    def chunks(self, done: int = 0) -> Iterator[Chunk]:
        """The chunks that cover the rows after the first `done`. In a shard, the last may reach beyond."""
        rest = self.rows[done:]
        pieces = islice(
            self.inputs.pieces(rest.start, CHUNK_ROWS), len(rest[::CHUNK_ROWS]) if self.shard else None
        )
        return (Chunk(self.function, self.form, self.digits, cases) for cases in pieces)


def write_table(
    request: Request,
    format: str,
    output: Path | None,
    *,
    mapper: Mapper = map,
    advance: Callable[[int], None] = lambda _: None,
) -> Counter[str]:
    """Write to `output`, or else to standard output, and count the rows by status.

    `advance` is told how many rows are done: first those of an earlier run, then after each chunk.
    """
    _refuse_early(request, format, output)
    counts: Counter[str] = Counter()
    counted = partial(_counted, counts)
    if output is None and format in _STREAMED:
        computed = (entry for entries in mapper(compute, request.chunks()) for entry in entries)
        _STREAMED[format](sys.stdout, request.heading, counted(islice(computed, len(request.rows))))
        return counts
    digest = hashlib.sha256(msgspec.json.encode(request.heading.notes)).hexdigest()[:12]
    with _folder(output) as (folder, name):
        path = folder / f"{name}.{digest}.partial"
        with path.open("a+b") as journal:
            _lock(journal, name)
            _fill(journal, request, mapper, advance)

            def entries() -> Iterator[Entry]:
                journal.seek(0)
                journal.readline()
                return counted(map(_DECODER.decode, journal))

            _publish(request.heading, format, entries, output and folder / name, path.with_suffix(".draft"))
        path.unlink(missing_ok=True)
    return counts


def write_entries(
    heading: Heading, format: str, entries: Callable[[], Iterator[Entry]], output: Path
) -> Counter[str]:
    """Write rows that are already computed."""
    _refuse_output(heading.function, format, output)
    counts: Counter[str] = Counter()
    with _folder(output) as (folder, name):
        draft = folder / f"{name}.{os.getpid()}.draft"
        _publish(heading, format, lambda: _counted(counts, entries()), folder / name, draft)
    return counts


def _counted(counts: Counter[str], entries: Iterable[Entry]) -> Iterator[Entry]:
    counts.clear()
    for entry in entries:
        counts[entry.status] += 1
        yield entry


def _refuse_output(function: Function, format: str, output: Path | None) -> None:
    if format in ("parquet", "xsref"):
        if output is None:
            raise InputError(f"the format {format} needs --output")
        arrow()
    if format == "xsref" and any(isinstance(kind, Parameters) for kind in function.arguments.values()):
        raise InputError(f"xsref has no lists, which {function.name} takes; use --format parquet")
    if (
        output
        and os.path.exists(output)
        and not (os.path.isdir if format == "xsref" else os.path.isfile)(output)
    ):
        raise InputError(f"{output}: it is not a {'folder' if format == 'xsref' else 'regular file'}")


def _refuse_early(request: Request, format: str, output: Path | None) -> None:
    _refuse_output(request.function, format, output)
    if isinstance(request.inputs, Drawn):
        next(iter(request.inputs))  # the domain may be empty
    elif format not in _STREAMED:
        shape = Shape(request.heading)
        for chunk in request.chunks():
            for case in chunk.cases:
                shape.add(case)


@contextmanager
def _folder(output: Path | None) -> Iterator[tuple[Path, str]]:
    if output is None:
        with tempfile.TemporaryDirectory(prefix="oracle-") as folder:
            yield Path(folder), "table"
        return
    try:
        real = output.resolve()  # a symbolic link stays one
        real.parent.mkdir(parents=True, exist_ok=True)
        yield real.parent, real.name
    except OSError as error:
        raise InputError(f"{output}: cannot write it: {error.strerror or error}") from None


def _lock(journal: BinaryIO, name: str) -> None:
    if sys.platform != "win32":
        import fcntl

        try:
            fcntl.flock(journal, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise InputError(f"{name}: another run is writing the same table") from None


def _fill(journal: BinaryIO, request: Request, mapper: Mapper, advance: Callable[[int], None]) -> None:
    """Keep the whole rows that the journal has, and add the rest."""
    first = msgspec.json.encode(request.heading.notes) + b"\n"
    journal.seek(0)
    done, size = 0, len(first) if journal.readline() == first else 0
    for line in journal if size else ():
        try:
            _DECODER.decode(line)
        except (msgspec.DecodeError, UnicodeDecodeError):
            break
        if not line.endswith(b"\n") or done == len(request.rows):
            break
        done, size = done + 1, size + len(line)
    journal.seek(size)
    journal.truncate()
    journal.write(b"" if size else first)
    advance(done)
    for entries in mapper(compute, request.chunks(done)):
        if request.shard:
            del entries[len(request.rows) - done :]
        journal.write(msgspec.json.Encoder().encode_lines(entries))
        journal.flush()
        advance(done := done + len(entries))
    if done != len(request.rows):
        journal.truncate(0)
        raise InputError("the file of inputs changed during the run")


def _publish(
    heading: Heading, format: str, entries: Callable[[], Iterator[Entry]], output: Path | None, draft: Path
) -> None:
    shape = Shape(heading)
    for entry in () if format in _STREAMED else entries():
        shape.add(entry.case)
        shape.has_complex_value |= len(entry.value) == 2

    def write_text(file: TextIO) -> None:
        if format == "c":
            text_formats.write_c(file, heading, entries(), shape)
        else:
            _STREAMED[format](file, heading, entries())

    if output is None:
        write_text(sys.stdout)
        return
    draft.mkdir(exist_ok=True)
    try:
        if format == "xsref":
            parquet_formats.write_xsref(draft, heading, entries, shape)
            output.mkdir(exist_ok=True)
        elif format == "parquet":
            parquet_formats.write_parquet(draft / output.name, heading, entries(), shape)
        else:
            with (draft / output.name).open("w", encoding="utf-8", newline="") as file:
                write_text(file)
        for path in sorted(draft.iterdir()):
            with path.open("r+b") as written:
                os.fsync(written.fileno())
            path.replace(output / path.name if format == "xsref" else output)
    finally:
        shutil.rmtree(draft, ignore_errors=True)
