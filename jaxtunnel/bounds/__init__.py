"""Finite-element limit analysis, in NumPy on the host. It knows no particular opening."""
