"""Uniform subdivision."""

import numpy as np

from fem.arrays import Array
from fem.mesh.edges import edges_of
from fem.mesh.mesh import Mesh
from fem.mesh.names import Derived

# Children of a cell on its corners, then its mid-edge nodes, then its centre.
_CHILDREN = {
    "TRIA3": [[0, 3, 5], [3, 1, 4], [5, 4, 2], [3, 4, 5]],
    "QUAD4": [[0, 4, 8, 7], [4, 1, 5, 8], [8, 5, 2, 6], [7, 8, 6, 3]],
}


def subdivide(mesh: Mesh) -> Mesh:
    """Halve every edge of the surface, keeping names and groups.

    Segments along those edges are halved too; other cells stay whole. Nodes keep their numbers, and a new node joins
    a node group that covers its edge or its quadrangle.
    """
    edges = edges_of(mesh)
    points = [mesh.points, mesh.points[edges.nodes].mean(axis=1)]
    cells: dict[str, Array] = {}
    parents = [np.empty(0, dtype=int)]
    for kind, numbers, nodes in mesh.blocks():
        if kind in _CHILDREN:
            nodes = np.hstack([nodes, mesh.node_count + edges.of_cells[kind][1]])
            if kind == "QUAD4":
                nodes = np.column_stack([nodes, sum(map(len, points)) + np.arange(len(nodes))])
                points.append(mesh.points[nodes[:, :4]].mean(axis=1))
            nodes, numbers = np.concatenate(nodes[:, _CHILDREN[kind]]), np.repeat(numbers, 4)
        elif kind == "SEG2":
            found = edges.find(nodes)
            cut = found >= 0
            halves = np.column_stack([nodes[cut], mesh.node_count + found[cut]])[:, [0, 2, 2, 1]].reshape(-1, 2)
            nodes, numbers = np.vstack([nodes[~cut], halves]), np.append(numbers[~cut], np.repeat(numbers[cut], 2))
        cells[kind] = nodes
        parents.append(numbers)

    def grown(members: Array) -> Array:
        covered = edges.within(members)
        filled = covered[edges.of_cells["QUAD4"][1]].all(axis=1) if "QUAD4" in edges.of_cells else covered[:0]
        return np.append(members, mesh.node_count + np.flatnonzero(np.append(covered, filled)))

    parent = np.concatenate(parents)
    origin = np.arange(sum(map(len, points)))
    origin[mesh.node_count :] = -1
    return Mesh(
        np.vstack(points),
        cells,
        {name: grown(members) for name, members in mesh.node_groups.items()},
        {name: np.flatnonzero(np.isin(parent, members)) for name, members in mesh.cell_groups.items()},
        Derived([("", mesh.names_of_nodes)], np.zeros_like(origin), origin),
        Derived([("", mesh.names_of_cells)], np.zeros_like(parent), parent),
    )
