"""Theta functions, and the elliptic functions of Weierstrass and Jacobi."""

from oracle.functions.elliptic import sn_cn_dn, theta

__all__ = ["sn_cn_dn", "theta"]
