"""A drive: the results of the design models on one table of sections, read together."""
