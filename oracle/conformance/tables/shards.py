"""Joining the shards of a reference table. A shard is a line that describes it, then a line for each row."""

from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path

import msgspec

from oracle.arithmetic.errors import InputError, brief
from oracle.arithmetic.rounding import FORMATS
from oracle.conformance.tables.reading import FORMAT_VERSION
from oracle.conformance.tables.text_formats import Heading
from oracle.conformance.tables.values import Entry
from oracle.conformance.tables.writing import SHARD, write_entries
from oracle.functions import lookup
from oracle.runtime.shards import Shard

_Notes = dict[str, str | int]


def _lines(path: Path) -> Iterator[bytes]:
    try:
        with path.open("rb") as file:
            yield from file
    except OSError as error:
        raise InputError(f"{path}: cannot read it: {error.strerror}") from None


def _description(path: Path) -> tuple[Shard, _Notes]:
    try:
        notes = msgspec.json.decode(next(_lines(path), b""), type=_Notes)
        share = Shard.read(str(notes.pop(SHARD)))
        is_whole = notes["type"] in FORMATS and isinstance(notes["rows"], int) and "function" in notes
    except (msgspec.DecodeError, UnicodeDecodeError, KeyError):
        is_whole = False
    if not is_whole or notes.get("format_version") != FORMAT_VERSION:
        raise InputError(f"{path}: not a file that this version's oracle table --shard writes")
    return share, notes


def join(paths: Sequence[Path], format: str, output: Path) -> Counter[str]:
    """Write the table that an unsharded run would have written, and count its rows by status."""
    parts = sorted(((*_description(path), path) for path in paths), key=lambda part: part[0])
    (_, total), notes, _ = parts[0]
    for _, other, path in parts:
        if other != notes:
            raise InputError(f"{path}: it is a shard of another table than {parts[0][2]}")
    found = [share for share, _, _ in parts]
    if found != [Shard(k + 1, total) for k in range(total)]:
        numbers = brief([share.number for share in found])
        raise InputError(f"the table has {total} shards, but the files hold {numbers}; each is needed once")
    decoder = msgspec.json.Decoder(Entry)

    def entries() -> Iterator[Entry]:
        for share, _, path in parts:
            lines, count = _lines(path), 0
            next(lines)
            for count, line in enumerate(lines, start=1):
                try:
                    yield decoder.decode(line)
                except (msgspec.DecodeError, UnicodeDecodeError):
                    raise InputError(f"{path}: line {count + 1} is damaged") from None
            if count != len(wanted := share.block(int(notes["rows"]))):
                raise InputError(f"{path}: it has {count} rows instead of {len(wanted)}")

    heading = Heading(lookup(str(notes["function"])), FORMATS[str(notes["type"])], notes)
    return write_entries(heading, format, entries, output)
