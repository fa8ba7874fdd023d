"""Adding element matrices onto one sparsity pattern of node pairs."""

from collections.abc import Iterable

import numpy as np
from scipy import sparse

from fem.arrays import Array, Matrix, transposed


class Pattern:
    """The pairs of nodes that share an element, each the place of a 6 by 6 block."""

    def __init__(self, node_count: int, connectivities: Iterable[Array]) -> None:
        self.node_count = node_count
        keys = np.sort(np.concatenate([np.empty(0, dtype=np.int64), *map(self._keys, connectivities)]))
        self.keys = keys[np.diff(keys, prepend=-1) != 0]

    def _keys(self, nodes: Array) -> Array:
        return (nodes[:, :, None].astype(np.int64) * self.node_count + nodes[:, None, :]).ravel()

    def edges(self) -> Array:
        """The pairs of different nodes, each once, shaped (2, pairs)."""
        pairs = np.array(np.divmod(self.keys, self.node_count))
        return pairs[:, pairs[0] < pairs[1]]

    def assemble(self, chunks: Iterable[tuple[Array, Array]]) -> Matrix:
        """Σ AᵀA over chunks of connectivity (cells, n) and rows A (cells, rows, 6 n). Exact zeros are not stored."""
        blocks = np.zeros((len(self.keys), 36))
        for nodes, rows in chunks:
            cells, size = nodes.shape
            matrices = (np.ascontiguousarray(transposed(rows)) @ rows).reshape(cells, size, 6, size, 6)
            keys, slots = np.unique(self._keys(nodes), return_inverse=True)
            gather = sparse.csc_array((np.ones(len(slots)), slots, np.arange(len(slots) + 1)))
            blocks[np.searchsorted(self.keys, keys)] += gather @ np.swapaxes(matrices, 2, 3).reshape(-1, 36)
        first, second = np.divmod(self.keys, self.node_count)
        starts = np.searchsorted(first, np.arange(self.node_count + 1))
        layout = (blocks.reshape(-1, 6, 6), second.astype(np.int32), starts.astype(np.int32))
        matrix = sparse.bsr_array(layout, shape=(6 * self.node_count,) * 2).tocsr()
        matrix.eliminate_zeros()
        return matrix.copy()  # frees the room that the zeros took
