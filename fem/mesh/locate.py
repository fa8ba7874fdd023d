"""Finding points in cells, and interpolating there."""

from dataclasses import dataclass
from itertools import chain

import numpy as np
from scipy import sparse

from fem.arrays import Array, Matrix, transposed, unit
from fem.errors import FemError
from fem.mesh.mesh import SURFACES, Mesh
from fem.mesh.quality import area_vectors
from fem.mesh.shapes import SHAPES

# A point of a curved surface stands off its flat cell by up to this share of the cell's radius.
_STAND_OFF = 0.2
_DIRECT_SEARCH = 32


@dataclass(frozen=True, eq=False)
class Hits:
    """Pairs of a point and a cell of one type that holds it; `rows` index the connectivity searched."""

    points: Array
    rows: Array
    natural: Array
    distance: Array


def near_pairs(points: Array, centres: Array, radii: Array) -> tuple[Array, Array]:
    """Indices of each point and each ball that holds it, and perhaps of a few balls more."""
    if len(points) <= _DIRECT_SEARCH:
        found = [np.flatnonzero(((centres - point) ** 2).sum(axis=1) <= radii**2) for point in points]
        return np.repeat(np.arange(len(points)), list(map(len, found))), np.concatenate([np.empty(0, int), *found])
    from scipy.spatial import KDTree

    pairs = [np.empty((2, 0), dtype=int)]
    size_class = np.frexp(radii)[1]  # a tree for each size keeps graded meshes linear
    for size in np.unique(size_class):
        balls = np.flatnonzero(size_class == size)
        lists = KDTree(centres[balls]).query_ball_point(points, radii[balls].max())
        owners = np.repeat(np.arange(len(points)), list(map(len, lists)))
        pairs.append(np.stack([owners, balls[np.fromiter(chain.from_iterable(lists), dtype=int)]]))
    joined = np.hstack(pairs)
    return joined[0], joined[1]


def in_surface(mesh: Mesh, nodes: Array, points: Array) -> Hits:
    """Where points lie in triangles or quadrangles, by Gauss-Newton on the cell's map."""
    shape = SHAPES[nodes.shape[1]]
    corners = mesh.points[nodes]
    centres = corners.mean(axis=1)
    radii = np.linalg.norm(corners - centres[:, None], axis=2).max(axis=1)
    owners, rows = near_pairs(points, centres, 1.1 * radii + mesh.tolerance)
    corners, target = corners[rows] - centres[rows, None], points[owners] - centres[rows]

    def offset(natural: Array) -> Array:
        return target - np.einsum("pn,pnk->pk", shape.values(natural), corners)

    natural = np.tile(shape.centre.points, (len(rows), 1))
    for _ in range(1 if shape.size == 3 else 20):
        tangents = shape.gradients(natural) @ corners
        step = np.linalg.solve(tangents @ transposed(tangents), tangents @ offset(natural)[..., None])[..., 0]
        natural, previous = shape.clamp(natural + step), natural
        if np.abs(natural - previous).max(initial=0) < 1e-13:
            break
    gap = offset(natural)
    normals = unit(area_vectors(corners))
    height = np.einsum("pk,pk->p", gap, normals)
    sideways = np.linalg.norm(gap - height[:, None] * normals, axis=1)
    held = (np.abs(height) <= _STAND_OFF * radii[rows]) & (sideways <= mesh.tolerance + np.abs(height) / 2)
    return Hits(owners[held], rows[held], natural[held], np.linalg.norm(gap[held], axis=1))


def on_segments(mesh: Mesh, ends: Array, points: Array, reach: float) -> Hits:
    """Where points lie within `reach` of segments (k, 2); a segment with equal ends is a node."""
    start, span = mesh.points[ends[:, 0]], mesh.points[ends[:, 1]] - mesh.points[ends[:, 0]]
    lengths = np.linalg.norm(span, axis=1)
    owners, rows = near_pairs(points, start + span / 2, 0.501 * lengths + reach)
    relative = points[owners] - start[rows]
    share = np.clip(np.einsum("pk,pk->p", relative, span[rows]) / np.where(lengths > 0, lengths, 1)[rows] ** 2, 0, 1)
    distance = np.linalg.norm(relative - share[:, None] * span[rows], axis=1)
    held = distance <= reach
    return Hits(owners[held], rows[held], share[held], distance[held])


def closest_weights(mesh: Mesh, count: int, found: list[tuple[Array, Hits]]) -> tuple[Matrix, Array]:
    """Interpolation (points, nodes) in the closest cell that holds each point, and a mask of the points with none.

    `found` pairs each connectivity with its hits; on a tie the earlier one wins.
    """
    owners = np.concatenate([hits.points for _, hits in found])
    distance = np.concatenate([hits.distance for _, hits in found])
    order = np.lexsort((np.floor(distance / mesh.tolerance), owners))
    best = np.zeros(len(owners), dtype=bool)
    best[order[np.unique(owners[order], return_index=True)[1]]] = True
    weights = sparse.csr_array((count, mesh.node_count))
    masks = np.split(best, np.cumsum([len(hits.points) for _, hits in found])[:-1])
    for (nodes, hits), mask in zip(found, masks, strict=True):
        natural, size = hits.natural[mask], nodes.shape[1]
        values = np.column_stack([1 - natural, natural]) if size == 2 else SHAPES[size].values(natural)
        values[np.abs(values) < 1e-12] = 0
        places = (np.repeat(hits.points[mask], size), nodes[hits.rows[mask]].ravel())
        weights = weights + sparse.csr_array((values.ravel(), places), shape=weights.shape)
    weights.eliminate_zeros()
    return weights, np.bincount(owners, minlength=count) == 0


def interpolation(mesh: Mesh, points: Array, cells: Array | None = None, segments: Array | None = None) -> Matrix:
    """Sparse weights (points, nodes) that interpolate nodal values linearly.

    Points are sought in the triangles and quadrangles among `cells` (default all), and on `segments` (k, 2).
    """
    found = [(nodes, in_surface(mesh, nodes, points)) for kind, _, nodes in mesh.blocks(cells) if kind in SURFACES]
    segments = np.empty((0, 2), dtype=int) if segments is None else segments
    found.append((segments, on_segments(mesh, segments, points, mesh.tolerance)))
    weights, outside = closest_weights(mesh, len(points), found)
    if outside.any():
        point = points[np.argmax(outside)]
        nearest = int(np.argmin(np.linalg.norm(mesh.points - point, axis=1)))
        raise FemError(
            f"the point {mesh.describe_point(point)} is on no element; the nearest is {mesh.describe_node(nearest)}"
        )
    return weights
