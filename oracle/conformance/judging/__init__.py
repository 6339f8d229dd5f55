"""The verdict on one case: the true value, the error, and a convention that would explain it."""
