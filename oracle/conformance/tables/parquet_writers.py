"""A reference table as Parquet: one file, or a folder laid out as those of SciPy's xsref are."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import islice
from pathlib import Path
from typing import Any

from oracle.arithmetic.rounding import FLOAT32
from oracle.conformance.cases import Argument
from oracle.conformance.tables.heading import Heading, Shape
from oracle.conformance.tables.parquet_reader import BATCH, arrow, checksum
from oracle.conformance.tables.values import CERTIFIED, Entry

_EVIDENCE = ("enclosure", "status", "note")


class _Columns:
    """xsref names a type by its NumPy code, and stores a complex number as a struct of `real` and `imag`."""

    def __init__(self, heading: Heading, shape: Shape) -> None:
        pa, _ = arrow()
        self._shape = shape
        letter, real = ("f", pa.float32()) if heading.form == FLOAT32 else ("d", pa.float64())
        types = {"p": pa.int64(), letter: real, letter.upper(): pa.struct([("real", real), ("imag", real)])}
        self.codes = [
            "p" if is_integer else letter.upper() if is_complex else letter
            for is_integer, is_complex in zip(shape.is_integer, shape.is_complex, strict=True)
        ]
        self.value_code = letter.upper() if shape.has_complex_value else letter
        pairs = zip(self.codes, shape.longest, strict=True)
        self.inputs = [pa.list_(types[code]) if longest else types[code] for code, longest in pairs]
        self.output = types[self.value_code]
        self.evidence = dict.fromkeys(_EVIDENCE, pa.string())
        self.notes = {key: str(note) for key, note in heading.notes.items()}
        self.notes |= {"in": "".join(self.codes), "out": self.value_code}

    def _argument(self, index: int, x: Argument) -> Any:
        if isinstance(x, tuple):
            return [self._argument(index, item) for item in x]
        floats = self._shape.floats(index, x)
        return int(floats[0]) if self._shape.is_integer[index] else _number(floats)

    def arguments(self, entry: Entry) -> list[Any]:
        return [self._argument(*pair) for pair in enumerate(entry.case)]

    def value(self, entry: Entry) -> Any:
        return _number(self._shape.value(entry))


def _number(floats: list[float]) -> Any:
    return floats[0] if len(floats) == 1 else {"real": floats[0], "imag": floats[1]}


def _evidence(entry: Entry) -> list[Any]:
    return [entry.enclosure or None, entry.status, entry.note or None]


def _write(path: Path, types: Mapping[str, Any], notes: Mapping[str, str], rows: Iterator[list[Any]]) -> None:
    pa, pq = arrow()
    schema = pa.schema(list(types.items()), metadata=notes)
    with pq.ParquetWriter(path, schema, compression="zstd") as writer:
        while batch := list(islice(rows, BATCH)):
            writer.write_table(pa.table([list(column) for column in zip(*batch, strict=True)], schema=schema))


def write_parquet(path: Path, heading: Heading, entries: Iterable[Entry], shape: Shape) -> None:
    columns = _Columns(heading, shape)
    types = dict(zip(heading.function.arguments, columns.inputs, strict=True))
    rows = ([*columns.arguments(entry), columns.value(entry), *_evidence(entry)] for entry in entries)
    _write(path, types | {"value": columns.output} | columns.evidence, columns.notes, rows)


def write_xsref(folder: Path, heading: Heading, entries: Callable[[], Iterable[Entry]], shape: Shape) -> None:
    """`fallback` is xsref's mark of a row with no independent reference."""
    columns = _Columns(heading, shape)
    *inputs, output = (f"c{c.lower()}" if c.isupper() else c for c in (*columns.codes, columns.value_code))
    name = f"{'_'.join(inputs)}-{output}.parquet"
    types = {f"in{index}": kind for index, kind in enumerate(columns.inputs)}
    _write(folder / f"In_{name}", types, columns.notes, map(columns.arguments, entries()))
    notes = columns.notes | {"input_checksum": checksum(folder / f"In_{name}")}
    rows = ([columns.value(entry), entry.status != CERTIFIED] for entry in entries())
    _write(folder / f"Out_{name}", {"out0": columns.output, "fallback": arrow()[0].bool_()}, notes, rows)
    _write(folder / f"Enclosure_{name}", columns.evidence, notes, map(_evidence, entries()))
