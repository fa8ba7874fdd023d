"""Many small sets of uniform beams, computed together with one section and one material for each cell."""

from collections.abc import Callable
from dataclasses import fields
from functools import cached_property
from typing import Any

import numpy as np

from fem.core.arrays import Array
from fem.elements.beams.block import BeamBlock, BeamLayout
from fem.elements.beams.sections import Properties
from fem.elements.family import ElementContext
from fem.elements.pool import Chunk, Pool

_NUMBERS = [each.name for each in fields(Properties) if each.name != "outline"]


class _PooledBeams(BeamBlock):
    def __init__(self, site: ElementContext, chunk: Chunk[Any], layout: BeamLayout, numbers: Array) -> None:
        super().__init__(chunk.members[0], site, chunk.cells, chunk.nodes, layout)
        self._chunk = chunk
        self._numbers = numbers

    def of_set(self, value: Callable[[Any], float]) -> Array:
        return self._chunk.values(value)[:, None]

    def sections(self, rows: Array, places: Array) -> Properties:
        """They have no outline, which only stresses and temperatures need."""
        spread = {
            name: np.broadcast_to(values[rows, None], (len(rows), places.shape[1]))
            for name, values in zip(_NUMBERS, self._numbers.T, strict=True)
        }
        return Properties(outline=np.empty((*spread["area"].shape, 0, 2)), **spread)


class BeamPool(Pool[Any]):
    """Its members are `Beams` with no taper."""

    noun = "beam"

    @cached_property
    def _section_numbers(self) -> Array:
        """Shaped (members, properties)."""
        sections = (each.section.uniform for each in self.members)
        return np.array([[getattr(section, name)[0] for name in _NUMBERS] for section in sections])

    def _layout_in(self, site: ElementContext) -> BeamLayout:
        layouts = [each.layout(site.mesh) for each in self.members]
        return BeamLayout(
            *(np.concatenate([getattr(own, each.name) for own in layouts]) for each in fields(BeamLayout))
        )

    def block(self, site: ElementContext, chunk: Chunk[Any]) -> BeamBlock:
        layout = site.shared(self._layout_in).among(chunk.rows)
        return _PooledBeams(site, chunk, layout, self._section_numbers[chunk.owners])
