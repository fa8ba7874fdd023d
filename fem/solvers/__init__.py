"""Linear algebra: matrices in, arrays out."""
