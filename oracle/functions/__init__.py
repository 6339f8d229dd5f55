"""The named functions. Importing a family registers its declarations."""

from importlib import import_module

from oracle.functions.declaration import DECLARED, FUNCTIONS, Function, lookup

__all__ = ["DECLARED", "FUNCTIONS", "Function", "lookup"]

_FAMILIES = (
    "askey",
    "bessel",
    "coupling",
    "elliptic",
    "elliptic_jacobi",
    "heun",
    "hill",
    "hyperasymptotics",
    "hypergeometric",
    "maier",
)

for _family in _FAMILIES:
    import_module(f"{__name__}.{_family}")
