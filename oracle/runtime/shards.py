"""One machine's share of a run."""

import re
from collections.abc import Sequence
from typing import NamedTuple, TypeVar

from oracle.arithmetic.errors import InputError, brief

_Item = TypeVar("_Item")


class Shard(NamedTuple):
    """Share `number` of `total`, counted from 1."""

    number: int = 1
    total: int = 1

    @classmethod
    def read(cls, text: str | None) -> "Shard":
        if text is None:
            return cls()
        match = re.fullmatch(r"\s*([0-9]{1,6})\s*/\s*([0-9]{1,6})\s*", text)
        if not match or not 1 <= int(match[1]) <= int(match[2]):
            raise InputError(f"--shard {brief(text)!r} is not of the form 2/8, with shares counted from 1")
        return cls(int(match[1]), int(match[2]))

    def share(self, items: Sequence[_Item]) -> Sequence[_Item]:
        """Items are dealt like cards, since neighbours cost about the same.

        >>> Shard(2, 3).share("abcdefg")
        'be'
        """
        return items[self.number - 1 :: self.total]

    def block(self, count: int) -> range:
        """Consecutive items, for work that is read back as a stream.

        >>> Shard(2, 3).block(10)
        range(3, 6)
        """
        return range(count * (self.number - 1) // self.total, count * self.number // self.total)


def gathered(shares: Sequence[Sequence[_Item]]) -> list[_Item]:
    """The items of all the shares, in their first order.

    >>> gathered(["ad", "b", "c"])
    ['a', 'b', 'c', 'd']
    """
    rounds = range(max(map(len, shares), default=0))
    return [share[index] for index in rounds for share in shares if index < len(share)]
