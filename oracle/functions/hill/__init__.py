"""Hill equations with finitely many solutions in closed form. docs/hill.md is the guide."""

from oracle.functions.hill import lame, periodic_heun, whittaker_hill

__all__ = ["lame", "periodic_heun", "whittaker_hill"]
