"""From a file's numbered nodes and cells to a Mesh."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike

from fem.arrays import Array
from fem.errors import FemError
from fem.mesh.mesh import Mesh
from fem.mesh.names import Numbered

_NO_INTEGERS = np.empty(0, dtype=np.int64)


def reals(tokens: Sequence[str]) -> Array:
    """Numbers, with Fortran's D exponents."""
    try:
        return np.array(tokens, dtype=float)
    except ValueError:
        values = np.empty(len(tokens))
    for index, token in enumerate(tokens):
        try:
            values[index] = float(token.upper().replace("D", "E"))
        except ValueError:
            raise FemError(f"a number is expected where it has {token[:40]!r}") from None
    return values


def padded(points: Array) -> Array:
    """Coordinates (n, 3), checked."""
    if not len(points):
        raise FemError("it holds no node")
    if not (np.abs(points) < 1e100).all():
        raise FemError("a coordinate is not a finite number")
    return np.pad(points.astype(float), ((0, 0), (0, 3 - points.shape[1])))


class _Index:
    """Positions of distinct numbers."""

    def __init__(self, numbers: Array, what: str) -> None:
        self.order, self.what = np.argsort(numbers, kind="stable"), what
        self.sorted = numbers[self.order]
        repeated = self.sorted[1:][np.diff(self.sorted) == 0]
        if len(repeated):
            raise FemError(f"{what} {repeated[0]} is defined twice")

    def __call__(self, wanted: Array, user: str) -> Array:
        unknown = ~np.isin(wanted, self.sorted)
        if unknown.any():
            raise FemError(f"{user} uses {self.what} {wanted[unknown][0]}, which the file does not define")
        return self.order[np.searchsorted(self.sorted, wanted)]


class Builder:
    """Collects items under the numbers that the file gives them."""

    def __init__(self) -> None:
        self._numbers, self._points = [_NO_INTEGERS], [np.empty((0, 3))]
        self._cells: dict[str, list[tuple[Array, Array]]] = defaultdict(list)
        self.node_groups: dict[str, list[ArrayLike]] = defaultdict(list)
        self.cell_groups: dict[str, list[ArrayLike]] = defaultdict(list)

    def add_nodes(self, numbers: ArrayLike, points: Array) -> None:
        if not (np.abs(numbers) < 1e15).all():  # they may have been read as reals
            raise ValueError
        self._numbers.append(np.asarray(numbers, dtype=np.int64))
        self._points.append(points.reshape(len(self._numbers[-1]), 3))

    def add_cells(self, kind: str, numbers: ArrayLike, nodes: ArrayLike) -> None:
        if np.size(numbers):
            self._cells[kind].append((np.asarray(numbers, dtype=np.int64), np.asarray(nodes, dtype=np.int64)))

    def drop_undefined_cells(self) -> list[str]:
        """Leave out of the groups the cells that were never added. Returns the groups that had some."""
        defined, changed = self._cell_numbers(), []
        for name, pieces in self.cell_groups.items():
            members = np.concatenate(pieces)
            pieces[:] = [members[np.isin(members, defined)]]
            changed += [name] * (np.size(pieces[0]) < len(members))
        return changed

    def _cell_numbers(self) -> Array:
        return np.concatenate([_NO_INTEGERS, *(each for blocks in self._cells.values() for each, _ in blocks)])

    def mesh(self) -> Mesh:
        points, node_numbers = padded(np.vstack(self._points)), np.concatenate(self._numbers)
        cell_numbers = self._cell_numbers()
        nodes, cells = _Index(node_numbers, "node"), _Index(cell_numbers, "cell")

        def groups(members: Mapping[str, list[ArrayLike]], index: _Index) -> dict[str, Array]:
            joined = {name: np.concatenate(pieces).astype(np.int64) for name, pieces in members.items()}
            return {name: np.unique(index(each, f"group {name}")) for name, each in joined.items() if len(each)}

        return Mesh(
            points,
            {
                kind: nodes(np.vstack([each for _, each in blocks]), f"a {kind} cell")
                for kind, blocks in self._cells.items()
            },
            groups(self.node_groups, nodes),
            groups(self.cell_groups, cells),
            Numbered("N", node_numbers),
            Numbered("M", cell_numbers),
        )
