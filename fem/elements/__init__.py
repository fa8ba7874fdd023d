"""Elements. Every routine takes all cells of a block at once, as arrays shaped (cells, ...).

A shell matrix is built as AᵀA from an operator A whose rows are weighted strains, or weighted motions for the mass.
"""
