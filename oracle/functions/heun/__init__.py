"""Heun functions, in the conventions of Mathematica. docs/heun.md is the guide."""

from oracle.functions.heun import canonical, connection, local, maple, polynomials

__all__ = ["canonical", "connection", "local", "maple", "polynomials"]
