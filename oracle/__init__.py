"""Certified values of special functions. docs/values.md is the guide."""

from oracle.arithmetic.errors import DomainError, InputError, LimitError, OracleError, PrecisionError
from oracle.arithmetic.surd import Surd
from oracle.arithmetic.value import Value
from oracle.functions import DECLARED as _DECLARED
from oracle.functions import Function as _Function
from oracle.runtime.versions import __version__ as __version__

__all__ = ["DomainError", "InputError", "LimitError", "OracleError", "PrecisionError", "Surd", "Value"]
__all__ += list(_DECLARED)

globals().update(_DECLARED)


def __getattr__(name: str) -> _Function:
    """Tell type checkers that the declared functions are here, and help with a misspelt one."""
    from oracle.arithmetic.errors import suggestion

    raise AttributeError(f"module 'oracle' has no attribute {name!r}{suggestion(name, __all__)}")
