"""How an implementation is called, written as the call itself: `w3j(2*j1, …)`. It is read, never run."""

import ast
import re
from collections.abc import Mapping
from dataclasses import dataclass

from oracle.arithmetic.errors import InputError, brief, suggestion
from oracle.functions.arguments import Kind, Parameters

_CASTS = ("int", "float", "complex")
_NAME = re.compile(r"[^\W\d]\w*(\.[^\W\d]\w*)*")


@dataclass(frozen=True)
class Slot:
    """One argument of a call: a constant, or `factor` times a declared argument, passed as `cast`."""

    keyword: str | None = None
    argument: str | None = None
    factor: int = 1
    cast: str | None = None
    constant: object = None

    @property
    def text(self) -> str:
        scaled = {1: "", -1: "-"}.get(self.factor, f"{self.factor}*") + str(self.argument)
        value = (
            repr(self.constant)
            if self.argument is None
            else f"{self.cast}({scaled})"
            if self.cast
            else scaled
        )
        return f"{self.keyword}={value}" if self.keyword else value


@dataclass(frozen=True)
class Call:
    text: str
    name: str
    slots: tuple[Slot, ...]
    item: int | None = None  # of a result that holds several numbers

    @property
    def suffix(self) -> str:
        return "" if self.item is None else f"[{self.item}]"

    def casts(self, argument: str) -> set[tuple[str | None, int]]:
        return {(slot.cast, abs(slot.factor)) for slot in self.slots if slot.argument == argument}


def rewritten(call: Call, slots: tuple[Slot, ...]) -> Call:
    return Call(
        f"{call.name}({', '.join(slot.text for slot in slots)}){call.suffix}", call.name, slots, call.item
    )


def read_call(text: str, arguments: Mapping[str, Kind]) -> Call:
    """A bare name takes the declared arguments in their order.

    >>> import oracle
    >>> read_call("special.P", oracle.legendre.arguments).text
    'special.P(n, x)'
    """
    text = " ".join(text.split())
    if _NAME.fullmatch(text):
        text = f"{text}({', '.join(arguments)})"
    try:
        tree = ast.parse(text, mode="eval").body if len(text) < 1000 else None
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        tree = None
    whole, item = tree, None
    match tree:
        case ast.Subscript(inner, ast.Constant(int() as index)):
            tree, item = inner, index
    if whole is None or not isinstance(tree, ast.Call) or not _NAME.fullmatch(name := ast.unparse(tree.func)):
        raise InputError(f"{brief(text)!r} is not a call such as name({', '.join(arguments)})")
    if len({keyword.arg for keyword in tree.keywords} - {None}) < len(tree.keywords):
        raise InputError(f"{brief(text)}: write each keyword argument out, once")
    slots = [_slot(None, node, arguments) for node in tree.args]
    slots += [_slot(keyword.arg, keyword.value, arguments) for keyword in tree.keywords]
    return Call(ast.unparse(whole).replace(" * ", "*"), name, tuple(slots), item)


def _slot(keyword: str | None, node: ast.expr, arguments: Mapping[str, Kind]) -> Slot:
    written, cast = brief(ast.unparse(node)), None
    match node:
        case ast.Call(ast.Name(name), [inner], []) if name in _CASTS:
            cast, node = name, inner
    sign = 1
    match node:
        case ast.UnaryOp(ast.USub(), inner):
            sign, node = -1, inner
    match node:
        case ast.Constant(int() | float() as constant) if not cast:
            return Slot(keyword, constant=constant if sign > 0 else -constant)
        case ast.Constant(str() | None as constant) if not cast and sign > 0:
            return Slot(keyword, constant=constant)
        case ast.Name(name):
            factor = sign
        case ast.BinOp(ast.Constant(2), ast.Mult(), ast.Name(name)) | ast.BinOp(
            ast.Name(name), ast.Mult(), ast.Constant(2)
        ):
            factor = 2 * sign
        case ast.BinOp(ast.UnaryOp(ast.USub(), ast.Constant(2)), ast.Mult(), ast.Name(name)):
            factor = -2 * sign
        case _:
            raise InputError(
                f"{written} is not a constant, or x, -x or 2*x, bare or in int, float or complex"
            )
    if name not in arguments:
        hint = suggestion(name, arguments)
        raise InputError(f"{name!r} is not one of the arguments ({', '.join(arguments)}){hint}")
    if cast == "complex" and not arguments[name].is_continuous:
        raise InputError(f"{written}: {name} is never complex")
    if factor != 1 and isinstance(arguments[name], Parameters):
        raise InputError(f"{written}: {name} is a list, which cannot be scaled")
    return Slot(keyword, name, factor, cast)
