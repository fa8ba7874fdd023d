"""Generated meshes."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from fem.errors import FemError
from fem.mesh.mesh import SURFACES, Mesh


def rectangle(
    size: Sequence[float], divisions: Sequence[int], cells: str = "QUAD4", origin: ArrayLike = (0.0, 0.0, 0.0)
) -> Mesh:
    """A grid in the xy plane with normals along +z, numbered along x first.

    Triangles cut each quadrangle from (x max, y min) to (x min, y max).
    """
    if min(size) <= 0 or min(divisions) < 1 or cells not in SURFACES:
        raise FemError("a rectangle needs positive sizes, one division or more, and TRIA3 or QUAD4 cells")
    nx, ny = divisions
    x, y = np.meshgrid(np.linspace(0, size[0], nx + 1), np.linspace(0, size[1], ny + 1))
    grid = np.arange(x.size).reshape(x.shape)
    nodes = np.stack([grid[:-1, :-1], grid[:-1, 1:], grid[1:, 1:], grid[1:, :-1]], axis=-1).reshape(-1, 4)
    if cells == "TRIA3":
        nodes = nodes[:, [0, 1, 3, 1, 2, 3]].reshape(-1, 3)
    points = np.column_stack([x.ravel(), y.ravel(), np.zeros(x.size)])
    return with_side_groups(Mesh(points, {cells: nodes})).placed(translation=origin)


def with_side_groups(mesh: Mesh) -> Mesh:
    """A rectangular grid with the node groups x_min, x_max, y_min, y_max, boundary and corners."""
    x, y = mesh.points[:, 0], mesh.points[:, 1]
    sides = {"x_min": x == x.min(), "x_max": x == x.max(), "y_min": y == y.min(), "y_max": y == y.max()}
    touching = np.sum(list(sides.values()), axis=0)
    masks = {"boundary": touching > 0, "corners": touching > 1, **sides}
    return replace(mesh, node_groups={name: np.flatnonzero(mask) for name, mask in masks.items()})
