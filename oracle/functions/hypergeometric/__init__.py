"""Ordinary and basic hypergeometric functions."""

from oracle.functions.hypergeometric import basic, ordinary

__all__ = ["basic", "ordinary"]
