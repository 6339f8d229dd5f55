"""Other ways to the declared functions, for the campaign in test_trust.py.

A route takes a function's exact arguments and options. It works at the current precision, proves nothing, and
returns a number or a list of them, or None where it does not apply.
"""

from support.second_routes import (
    coupling,
    eigenproblems,
    elliptic_jacobi,
    equations,
    frobenius,
    integrals,
    irregular,
    maier,
    series,
)

_MODULES = coupling, eigenproblems, elliptic_jacobi, equations, frobenius, integrals, irregular, maier, series
ROUTES = {name: route for module in _MODULES for name, route in module.ROUTES.items()}
