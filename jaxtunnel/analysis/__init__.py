"""Sensitivity, reliability and optimisation, each repeated over a grid by the engine."""
