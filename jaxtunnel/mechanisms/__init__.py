"""The models: one module each, written for a single case."""
