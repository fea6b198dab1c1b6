"""Fits of costly models, which run as pure JAX functions."""
