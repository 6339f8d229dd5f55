"""Tables of values.

Checking one: the readers give `records`, `cells` makes numbers of them, `reading` rows, `checking` a verdict.
Writing one: `inputs` gives cases, `values` rows, `journal` keeps them, and `writing` calls the writers.
"""
