"""Analyses. Each takes a model or a space, and gives its results in the nodal unknowns of the model."""
