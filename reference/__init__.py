"""Writes all that follows from the declarations and the docstrings. It is not shipped."""
