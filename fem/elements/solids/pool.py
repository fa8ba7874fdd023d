"""Many small sets of solids, computed together with one material and one set of axes for each cell."""

from collections.abc import Hashable
from typing import Any

from fem.core.arrays import Array
from fem.elements.family import ElementContext
from fem.elements.material import MaterialProperties
from fem.elements.pool import Chunk, Pool
from fem.elements.solids.block import SolidBlock, SolidOptions

_SHARED = ("kind", "integration", "mass", "reduced_loads")


def pool_key(options: SolidOptions) -> Hashable:
    if options.cylindrical is not None:
        return None
    return tuple(getattr(options, name) for name in _SHARED)


class _Materials(MaterialProperties):
    """The moduli (cells, 1, 6, 6) and the densities (cells, 1) of a chunk."""

    def __init__(self, chunk: Chunk[Any]) -> None:
        self._chunk = chunk

    def solid_moduli(self) -> Array:
        return self._chunk.values(lambda each: each.material.solid_moduli())[:, None]

    def require_density(self) -> Any:
        return self._chunk.values(lambda each: each.material.require_density())[:, None]


class _PooledOptions(SolidOptions):
    cylindrical = None

    def __init__(self, chunk: Chunk[Any]) -> None:
        for name in _SHARED:
            setattr(self, name, getattr(chunk.members[0], name))
        self.material = _Materials(chunk)
        self.frame = chunk.values(lambda each: each.frame)
        self.thickness = chunk.values(lambda each: each.thickness)[:, None]  # type: ignore[assignment]


class SolidPool(Pool[Any]):
    """Its members are `Solids`."""

    noun = "solid"

    def block(self, site: ElementContext, chunk: Chunk[Any]) -> SolidBlock:
        return SolidBlock(_PooledOptions(chunk), site.mesh, chunk.cell_type, chunk.cells, chunk.nodes)
