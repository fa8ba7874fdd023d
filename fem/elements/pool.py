"""Many small sets of one family, computed together with their properties taken cell by cell."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

import numpy as np

from fem.core.arrays import Array, no_values
from fem.elements.family import Block, CellElements, ElementContext, ElementSet

Member = TypeVar("Member", bound=CellElements)


@dataclass(frozen=True, eq=False)
class Chunk(Generic[Member]):
    """Some `cells` of a pool, of one type, with their `nodes`.

    `owners` numbers the one among `members` that has each. In a pool, `rows` is its place when all their cells are
    listed in turn.
    """

    cell_type: str
    cells: Array
    nodes: Array
    members: Sequence[Member]
    owners: Array
    rows: Array = field(default_factory=no_values)

    def values(self, of: Callable[[Member], Any]) -> Array:
        """For each cell, what `of` gives for its set."""
        used, owners = np.unique(self.owners, return_inverse=True)
        return np.array([of(self.members[each]) for each in used.tolist()])[owners]


class Pool(ElementSet, Generic[Member]):
    """Stands for some `members` that have one `pool_key`. A family says how a `block` is made of a chunk."""

    def __init__(self, members: Sequence[Member]) -> None:
        self.members = members
        self._cells = np.concatenate([each.cells for each in members])
        self._owners = np.repeat(np.arange(len(members)), [len(each.cells) for each in members])

    def block(self, site: ElementContext, chunk: Chunk[Member]) -> Block:
        raise NotImplementedError

    def blocks(self, site: ElementContext, cells: Array | None = None) -> Iterator[Block]:
        order = np.argsort(self._cells, kind="stable")  # this sorts them by type too
        if cells is not None:
            order = order[np.isin(self._cells[order], cells)]
        for kind, numbers, nodes in site.mesh.blocks(self._cells[order]):
            size = self.members[0].chunk_of(kind)
            rows, order = np.split(order, [len(numbers)])
            for start in range(0, len(rows), size):
                own = slice(start, start + size)
                chunk = Chunk(kind, numbers[own], nodes[own], self.members, self._owners[rows[own]], rows[own])
                yield self.block(site, chunk)
