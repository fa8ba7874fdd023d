"""Quantities read from results, tolerances and verdicts."""
