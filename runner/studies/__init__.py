"""Beyond pass and fail: convergence, audits, baselines, and values from other solvers."""
