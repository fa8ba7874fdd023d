"""Linear quantities as sparse rows (k, 6 n), to be applied to nodal vectors."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from fem.arrays import Array, Matrix, unit
from fem.axes import directions, unknowns_of
from fem.constraints import Supports, share
from fem.errors import FemError
from fem.mesh.locate import in_surface
from fem.model import Model

RESULTANTS = ("NXX", "NYY", "NXY", "MXX", "MYY", "MXY")
_FOLD_COSINE = np.cos(np.radians(35))


def at_nodes(model: Model, nodes: Array) -> Matrix:
    """Weights (k, n) that pick nodes, in the form that `Model.interpolation` gives for points."""
    layout = (np.ones(len(nodes)), nodes, np.arange(len(nodes) + 1))
    return sparse.csr_array(layout, shape=(len(nodes), model.mesh.node_count))


def motion(model: Model, weights: Matrix, direction: Array) -> Matrix:
    """The motion along a direction (6,), interpolated with weights (k, n)."""
    nodes = np.unique(weights.indices)
    absent = share(model.supports.present, nodes, direction) < 1e-12
    if absent.any():
        node = model.mesh.describe_node(nodes[np.argmax(absent)])
        raise FemError(f"no element has that unknown at {node}; choose another node or component")
    return sparse.kron(weights, direction[None, :], format="csr")


def reaction_sum(
    model: Model, supports: Supports, nodes: Array, direction: Array, about: ArrayLike | None = None
) -> Matrix:
    """The sum of nodal reactions along a direction (6,). With `about`, a moment includes that of the forces."""
    mesh = model.mesh
    rows = np.tile(direction, (len(nodes), 1))
    if about is not None:
        rows[:, :3] += np.cross(direction[3:], mesh.points[nodes] - np.asarray(about))
    held = supports.held.reshape(-1, 2, 3, 3)[nodes] @ rows.reshape(-1, 2, 3, 1)
    if np.abs(held).max() <= 1e-9 * np.abs(rows).max():
        which = mesh.describe_node(nodes[0]) if len(nodes) == 1 else "any of these nodes"
        raise FemError(f"no constraint holds {which} in that direction, so there is no reaction to check")
    return _row(model, nodes, rows)


def spring_force(model: Model, nodes: Array, component: int, frame: Array | None = None) -> Matrix:
    """k (u_B - u_A) of the springs between two nodes A and B, or k u of those from one node to the ground.

    The component is along `frame`, by default the springs' own.
    """
    stiffness = np.zeros((6, 6))
    for springs in model.springs:
        if springs.nodes.shape[1] == len(nodes):
            count = (np.sort(springs.nodes, axis=1) == np.sort(nodes)).all(axis=1).sum()
            own = directions(springs.frame)
            stiffness += count * own.T @ (springs.values[:, None] * own)
            frame = springs.frame if count and frame is None else frame
    force = directions(np.eye(3) if frame is None else frame)[component] @ stiffness
    if not np.abs(force).max() > 1e-12 * np.abs(stiffness).max():
        names = [model.mesh.names_of_nodes[node] for node in nodes] + ["the ground"]
        raise FemError(f"no spring acts in that direction between {names[0]} and {names[1]}")
    return _row(model, nodes, np.outer([-1.0, 1.0][-len(nodes) :], force))


def shell_resultant(model: Model, point: Array, name: str, x_axis: ArrayLike, cells: Array | None = None) -> Matrix:
    """A membrane force or bending moment per unit length, averaged over the shell cells that hold a point.

    In each cell z is the normal, x is `x_axis` projected on the cell, and M = ∫ z σ dz.
    """
    mesh, found = model.mesh, []
    for section, nodes in model.sections(cells):
        hits = in_surface(mesh, nodes, point[None, :])
        found += [(section, nodes[[row]], hits.natural[[k]], hits.distance[k]) for k, row in enumerate(hits.rows)]
    if not found:
        raise FemError(f"the point {mesh.describe_point(point)} is on none of the shell cells")
    reach = min(each[3] for each in found) + mesh.tolerance
    rows, normals = [], []
    for section, nodes, natural, _ in (each for each in found if each[3] <= reach):
        block = model.shell_block(section, nodes)
        axes = block.facets.axes[0]
        in_plane = axes[:2] @ unit(np.asarray(x_axis, dtype=float))
        if np.linalg.norm(in_plane) < 1e-3:
            raise FemError(f"the x axis is normal to the shell at {mesh.describe_point(point)}; state another")
        c, s = unit(in_plane)
        turning = np.array([[c * c, s * s, 2 * c * s], [s * s, c * c, -2 * c * s], [-c * s, c * s, c * c - s * s]])
        kind, component = divmod(RESULTANTS.index(name), 3)
        rows.append(_row(model, nodes[0], turning[component] @ block.resultants(natural)[kind][0]))
        normals.append(axes[2])
    if (np.array(normals) @ np.array(normals).T).min() < _FOLD_COSINE:
        raise FemError(
            f"cells with different normals meet at {mesh.describe_point(point)}, so their forces have no mean; "
            "choose one side with `cells`"
        )
    return sum(rows[1:], rows[0]) / len(rows)


def _row(model: Model, nodes: Array, values: Array) -> Matrix:
    unknowns = unknowns_of(nodes)
    return sparse.csr_array((values.ravel(), (np.zeros_like(unknowns), unknowns)), shape=(1, 6 * model.mesh.node_count))
