"""Runs a problem: kernels, compiling, devices and workers. It knows no particular model."""
