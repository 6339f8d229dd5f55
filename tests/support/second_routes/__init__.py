"""Other ways to the declared functions, for the campaign in test_trust.py.

A route takes a function's exact arguments and options. It works at the current precision, proves nothing, and
returns a number or a list of them, or None where it does not apply.
"""

from support.second_routes import coupling, equations, series

ROUTES = series.ROUTES | coupling.ROUTES | equations.ROUTES
