"""Ordinary and basic hypergeometric functions. The guides are docs/hypergeometric.md and docs/q-series.md."""

from oracle.functions.hypergeometric import basic, ordinary

__all__ = ["basic", "ordinary"]
