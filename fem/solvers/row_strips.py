"""Work on a large CSR matrix in strips of rows, which share its storage and which two threads can take in turn."""

from itertools import pairwise

import numpy as np
from scipy import sparse

from fem.core.arrays import Array, Matrix
from fem.core.threads import helper_thread, share

_STRIP_ENTRIES = 1_000_000


class RowStrips:
    """The `strips` of a matrix, each with the slice of its rows. To change the entries of one changes the matrix."""

    def __init__(self, matrix: Matrix) -> None:
        self.strips: list[tuple[slice, Matrix]] = []
        cuts = np.searchsorted(matrix.indptr, np.arange(_STRIP_ENTRIES, matrix.nnz, _STRIP_ENTRIES))
        for first, last in pairwise((0, *cuts, matrix.shape[0])):
            stored = slice(matrix.indptr[first], matrix.indptr[last])
            strip = sparse.csr_array((last - first, matrix.shape[1]))  # given the arrays, SciPy would copy them
            strip.data = matrix.data[stored]
            strip.indices = matrix.indices[stored]
            strip.indptr = matrix.indptr[first : last + 1] - stored.start
            self.strips.append((slice(first, last), strip))

    def __matmul__(self, vectors: Array) -> Array:
        """The product of a square matrix with a few columns, which SciPy multiplies far sooner one by one."""
        columns = np.asfortranarray(vectors)
        products = np.empty_like(columns)

        def multiply(part: tuple[slice, Matrix]) -> None:
            rows, strip = part
            for index, column in enumerate(columns.T):
                products[rows, index] = strip @ column

        share(multiply, self.strips)
        return products


def sorted_submatrix(matrix: Matrix, kept: Array) -> Matrix:
    """The rows and the columns `kept` of a CSR matrix, in that order, with sorted rows and no zeros."""
    rows = matrix[kept]
    new_columns = np.full(matrix.shape[1], -1, dtype=rows.indices.dtype)
    new_columns[kept] = np.arange(len(kept))

    def renumber(part: tuple[slice, Matrix]) -> None:
        _, strip = part
        strip.indices[:] = new_columns.take(strip.indices)
        strip.data[strip.indices < 0] = 0
        strip.has_sorted_indices = False
        strip.sort_indices()

    with helper_thread():
        share(renumber, RowStrips(rows).strips)
    rows.eliminate_zeros()
    return sparse.csr_array((rows.data, rows.indices, rows.indptr), shape=(len(kept), len(kept)))
