"""Other sparse factorisations, put behind vcase's interface for a whole run. Needs feral-solver or scikit-sparse."""

import sys
import threading
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse

from benchmarks.measure import measured, plate_command, print_header, print_row
from fem.arrays import Array, Matrix
from fem.solvers import factor


class _Feral:
    def __init__(self, matrix: Matrix, pivoting: bool) -> None:
        import feral

        solver = feral.Solver()
        solver.factor(feral.from_scipy(sparse.csc_matrix(matrix)))
        self._negatives = int(solver.num_negative_eigenvalues)
        # A solver cannot leave its thread; the helper thread's factors only serve for counts.
        self._solver: Any = solver if threading.current_thread() is threading.main_thread() else None

    def solve(self, loads: Array) -> Array:
        return np.asarray(self._solver.solve(np.ascontiguousarray(loads)))

    def negative_pivots(self) -> int:
        return self._negatives


class _Cholmod:
    """Supernodal Cholesky if the matrix is definite; the Sturm count needs the slower simplicial LDLᵀ."""

    def __init__(self, matrix: Matrix, pivoting: bool) -> None:
        from sksparse import cholmod

        options = {"A": sparse.csc_matrix(matrix), "ordering_method": "natural"}
        try:
            self._factor: Any = cholmod.cholesky(**options, mode="supernodal")
        except cholmod.CholmodNotPositiveDefiniteError:
            self._factor = cholmod.cholesky(**options, mode="simplicial")

    def solve(self, loads: Array) -> Array:
        return np.asarray(self._factor(loads))

    def negative_pivots(self) -> int:
        return int((self._factor.D() < 0).sum())


_LIBRARIES = {"scipy": ("SuperLU", factor.SuperLU), "feral": ("feral", _Feral), "sksparse": ("CHOLMOD", _Cholmod)}


def compare(folder: Path) -> list[str]:
    print_header("factorisation", "200x150", "100x75, curved")
    for module, (name, _) in _LIBRARIES.items():
        commands = (plate_command(200, 150), plate_command(100, 75, 0.2))
        if find_spec(module):
            prefix = [sys.executable, "-m", "benchmarks.factorizations", module]
            print_row(name, *(measured(prefix + command[1:], folder, repeats=3) for command in commands))
    return []


if __name__ == "__main__":
    from cli import main

    vars(factor)["SuperLU"] = _LIBRARIES[sys.argv[1]][1]
    main(sys.argv[2:])
