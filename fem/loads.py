"""Loads, each as a vector of nodal forces (6 n,). Loads add.

An intensity is a constant, or a function from points (k, 3) to one value a point.
"""

import warnings
from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import ArrayLike

from fem.arrays import Array
from fem.axes import FORCES, turned
from fem.constraints import apply
from fem.errors import FemError, FemWarning
from fem.mesh.edges import edges_of
from fem.model import Model

Intensity = Callable[[Array], Array] | ArrayLike


def nodal_load(model: Model, nodes: Array, force: Intensity, frame: Array | None = None) -> Array:
    """FX FY FZ MX MY MZ on each node, along the columns of `frame`."""
    forces = np.zeros((model.mesh.node_count, 6))
    forces[nodes] = _at(force, model.mesh.points[nodes], 6)
    return _carried(model, forces, frame)


def edge_load(model: Model, edges: Array, force: Intensity, frame: Array | None = None) -> Array:
    """FX FY FZ MX MY MZ per unit length along edges, given as pairs of nodes."""
    ends = model.mesh.points[edges]
    half_lengths = np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1) / 2
    forces = np.zeros((model.mesh.node_count, 6))
    for shares in 0.5 + np.array([[-0.5, 0.5], [0.5, -0.5]]) / np.sqrt(3):
        resultants = _at(force, shares @ ends, 6) * half_lengths[:, None]
        np.add.at(forces, edges, shares[:, None] * resultants[:, None, :])
    return _carried(model, forces, frame)


def surface_load(model: Model, cells: Array, force: Intensity, frame: Array | None = None) -> Array:
    """FX FY FZ per unit area on shell cells."""
    forces = np.zeros((model.mesh.node_count, 6))
    for nodes, points, shares, _ in _quadrature(model, cells):
        np.add.at(forces[:, :3], nodes, shares[..., None] * _at(force, points, 3)[:, None, :])
    return _carried(model, forces, frame)


def pressure_load(model: Model, cells: Array, pressure: Intensity) -> Array:
    """A pressure on shell cells. A positive one acts against each cell's normal."""
    forces = np.zeros((model.mesh.node_count, 6))
    for nodes, points, shares, normals in _quadrature(model, cells):
        np.add.at(forces[:, :3], nodes, -shares[..., None] * (_at(pressure, points, 1) * normals)[:, None, :])
    edges = edges_of(model.mesh, cells)
    opposed = edges.opposed()
    if len(opposed):
        first, second = map(model.mesh.describe_node, edges.nodes[opposed[0]])
        warnings.warn(
            f"the pressure acts on cells with opposed normals, as between {first} and {second}, "
            "so it pushes them opposite ways; reverse the node order of the odd cells",
            FemWarning,
            stacklevel=2,
        )
    return forces.ravel()


def gravity_load(model: Model, acceleration: ArrayLike) -> Array:
    """The weight of shells and point masses."""
    if not model.nodal_masses.any():
        raise FemError("gravity acts on nothing: the model has no mass")
    return np.outer(model.nodal_masses, np.append(acceleration, np.zeros(3))).ravel()


def _at(intensity: Intensity, points: Array, size: int) -> Array:
    values = np.asarray(intensity(points) if callable(intensity) else intensity, dtype=float)
    return np.broadcast_to(values.reshape(-1, size), (len(points), size))


def _quadrature(model: Model, cells: Array) -> Iterator[tuple[Array, Array, Array, Array]]:
    """For each Gauss point of each block: the cells' nodes, the point, N times its area, and the normal."""
    bare = np.setdiff1d(cells, model.shell_cells)
    if len(bare):
        raise FemError(f"cell {model.mesh.names_of_cells[bare[0]]} is loaded but has no shell; select other cells")
    for block in model.shell_blocks(cells):
        sample = block.facets.quadrature()
        for values, areas in zip(block.facets.shape.values(sample.points), sample.areas.T, strict=True):
            yield block.nodes, values @ model.mesh.points[block.nodes], np.outer(areas, values), block.facets.axes[:, 2]


def _carried(model: Model, nodal: Array, frame: Array | None) -> Array:
    """The forces in global axes, provided that elements are there to carry them."""
    forces = nodal.reshape(-1, 1) if frame is None else turned(nodal.reshape(-1, 1), frame)
    triples = forces.reshape(-1, 3)
    sizes = np.linalg.norm(triples, axis=1)
    lost = np.abs(triples - apply(model.supports.touched, forces).reshape(-1, 3)) > 1e-9 * sizes[:, None]
    if lost.any():
        node, component = divmod(int(np.argmax(lost)), 6)
        raise FemError(
            f"{FORCES[component]} acts on {model.mesh.describe_node(node)}, where no element has that unknown; "
            "move the load, or add an element"
        )
    resisted = 1 - np.einsum("ni,nij,nj->n", model.normals, model.supports.held[1::2], model.normals)
    twisting = np.abs(np.einsum("ni,ni->n", triples[1::2], model.normals)) * resisted > 1e-3 * sizes[1::2]
    if twisting.any() and (twisting & ~model.folds).any():
        warnings.warn(
            f"a moment about the shell's normal acts on {model.mesh.describe_node(int(np.argmax(twisting)))}; "
            "a flat shell resists it only with its artificial drilling stiffness, so apply it as a pair of forces",
            FemWarning,
            stacklevel=3,
        )
    return forces[:, 0]
