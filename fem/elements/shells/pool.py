"""Many small sets of shells, computed together: their section has one law and one mass for each cell."""

from collections.abc import Hashable
from functools import cached_property
from typing import Any

import numpy as np

from fem.core.arrays import Array
from fem.elements.family import Block, ElementContext
from fem.elements.pool import Chunk, Pool
from fem.elements.shells.block import Options
from fem.elements.shells.section import Law, Section


def pool_key(options: Options) -> Hashable:
    """The same for sets that take the same branches of a shell's formulas."""
    section = options.section
    law = section.centred.law if options.element == "general" else section.law
    terms = section.stretches, law.coupling is None, section.bends
    return options.element, options.mass, options.rotary_inertia, options.drilling, section.is_isotropic, terms


class _Sections:
    """What stiffness and mass need of a `Section`, for each cell of a chunk. Numbers are shaped (cells, 1)."""

    def __init__(self, chunk: Chunk[Any], is_centred: bool = False) -> None:
        self._chunk = chunk
        self._is_centred = is_centred
        first = self._section(chunk.members[0])
        self.is_isotropic = first.is_isotropic
        self.stretches = first.stretches
        self.bends = first.bends

    def _section(self, member: Options) -> Section:
        return member.section.centred if self._is_centred else member.section

    @cached_property
    def centred(self) -> "_Sections":
        return _Sections(self._chunk, is_centred=True)

    @cached_property
    def offset(self) -> Array:
        return self._chunk.values(lambda each: self._section(each).offset)[:, None]

    @cached_property
    def thickness(self) -> Array:
        return self._chunk.values(lambda each: each.section.thickness)[:, None]

    @cached_property
    def law(self) -> Law:
        def gathered(name: str) -> Array:
            return self._chunk.values(lambda each: getattr(self._section(each).law, name))

        coupling = None
        if self._section(self._chunk.members[0]).law.coupling is not None:
            coupling = gathered("coupling")
        return Law(gathered("membrane"), coupling, gathered("bending"), gathered("shear"))

    def inertia(self, weights: Array | None = None) -> list[Array]:
        return np.hsplit(self._chunk.values(lambda each: self._section(each).inertia(weights)), 3)


class _PooledOptions(Options):
    def __init__(self, pool: "ShellPool", chunk: Chunk[Any]) -> None:
        shared = pool.members[0]
        self.element = shared.element
        self.mass = shared.mass
        self.rotary_inertia = shared.rotary_inertia
        self.drilling = shared.drilling
        self.section = _Sections(chunk)  # type: ignore[assignment]
        self._pool = pool
        self._rows = chunk.rows

    def x_axes_of(self, cells: Array) -> Array:
        return self._pool.x_axes[self._rows]


class ShellPool(Pool[Any]):
    """Its members are `ShellSet`s."""

    noun = "shell"

    @cached_property
    def x_axes(self) -> Array:
        return np.vstack([np.broadcast_to(each.x_axes_of(each.cells), (len(each.cells), 3)) for each in self.members])

    def block(self, site: ElementContext, chunk: Chunk[Any]) -> Block:
        options = _PooledOptions(self, chunk)
        block: Block = self.members[0].block_with(options, site, chunk.cell_type, chunk.cells, chunk.nodes)
        return block
