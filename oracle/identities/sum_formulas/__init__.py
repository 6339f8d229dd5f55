"""Formulas read as input to the algorithms of oracle.symbolic.summation, and their answers as formulas."""
