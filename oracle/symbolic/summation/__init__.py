"""The algorithms of summation and of holonomic functions, on polynomials. See docs/summation.md.

They know no syntax: oracle.identities.sum_formulas reads formulas for them.
"""
