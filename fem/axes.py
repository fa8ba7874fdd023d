"""Nodal components and rotations. Unknown `6 * node + component` is a node's motion in global axes."""

import numpy as np
from numpy.typing import ArrayLike

from fem.arrays import Array
from fem.errors import FemError

COMPONENTS = ("DX", "DY", "DZ", "DRX", "DRY", "DRZ")
FORCES = ("FX", "FY", "FZ", "MX", "MY", "MZ")


def global_axes() -> Array:
    return np.eye(3)


def rotation(axis: ArrayLike, degrees: float) -> Array:
    """Matrix of a right-handed turn about an axis. Its columns are the turned axes. Quarter turns are exact."""
    direction = np.asarray(axis, dtype=float)
    if not direction.any():
        raise FemError("the axis of a rotation cannot be the zero vector")
    direction = direction / np.abs(direction).max()
    direction = direction / np.linalg.norm(direction)
    cosine, sine = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    if degrees % 90 == 0:
        cosine, sine = np.round(cosine), np.round(sine)
    along = np.outer(direction, direction)
    return along + cosine * (np.eye(3) - along) + sine * np.cross(np.eye(3), direction)


def directions(frame: Array) -> Array:
    """Row i is component i of `frame` as weights on a node's six global components."""
    return np.kron(np.eye(2), frame.T)


def unknowns_of(nodes: Array) -> Array:
    """The six unknowns of each node, joined along the last axis."""
    return (6 * nodes[..., None] + np.arange(6)).reshape(*nodes.shape[:-1], 6 * nodes.shape[-1])


def turned(vectors: Array, frame: Array) -> Array:
    """Nodal vectors (6 n, k), turned by a rotation matrix."""
    return (frame @ vectors.reshape(len(vectors) // 3, 3, vectors.shape[1])).reshape(vectors.shape)


def rigid_motions(points: Array, centre: ArrayLike = (0.0, 0.0, 0.0)) -> Array:
    """Unit translations, then unit rotations about `centre`, as nodal vectors (6 n, 6)."""
    motions = np.tile(np.eye(6), (len(points), 1, 1))
    motions[:, :3, 3:] = np.cross((points - np.asarray(centre))[:, None, :], np.eye(3))
    return motions.reshape(-1, 6)
