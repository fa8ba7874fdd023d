"""Linear statics."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fem.analyses.response import StaticResponse
from fem.arrays import Array
from fem.axes import COMPONENTS
from fem.constraints import Constraint, Supports, apply, columns, gram, intersection, projector, share
from fem.errors import FemError
from fem.model import Model
from fem.solvers.subspaces import null_space
from fem.spaces import NodalSpace, Space, Subspace, space_of


@dataclass(frozen=True, eq=False)
class Imposed:
    """Moves the unknowns of a constraint by `values`, shaped (components,) or (nodes, components)."""

    where: Constraint
    values: Array


def static(subject: Model | Space, forces: Array | None = None, imposed: Sequence[Imposed] = ()) -> StaticResponse:
    """The response to nodal forces (6 n,) and imposed displacements. Imposing a held unknown moves its support."""
    space = space_of(subject)
    loads = np.zeros((6 * space.model.mesh.node_count, 1)) if forces is None else forces[:, None]
    if imposed:
        motion = imposed_motion(space.model, space.supports, imposed)
        return driven(space, [each.where for each in imposed], motion, loads)
    displacements = space.solve(loads)
    artificial = space.model.drilling_energies(displacements[:, 0])
    if artificial.sum() > 0.5 * abs(loads[:, 0] @ displacements[:, 0]):
        raise FemError(
            "the model is a mechanism but for the shells' artificial drilling stiffness, which alone stops it turning "
            f"about the normal at {space.model.mesh.describe_node(int(np.argmax(artificial)))}; hold more nodes"
        )
    return StaticResponse(space, displacements, loads)


def driven(space: Space, where: Sequence[Constraint], motions: Array, forces: Array) -> StaticResponse:
    """Equilibrium under `forces` with the unknowns of `where` held at their values in `motions`, both (6 n, k)."""
    supports = space.supports.holding(where)
    if not isinstance(space, NodalSpace):
        space, motions = _restricted(space, where, motions)
    elif not np.allclose(supports.held, space.supports.held, rtol=0, atol=1e-12):
        space = NodalSpace(space.model, supports)
    return StaticResponse(space, motions + space.solve(forces - space.model.stiffness @ motions), forces)


def require_touched(model: Model, where: Constraint) -> None:
    for name, direction in zip(where.components, where.directions, strict=True):
        absent = share(model.supports.touched, where.nodes, direction) < 1e-12
        if absent.any():
            node = model.mesh.describe_node(where.nodes[np.argmax(absent)])
            raise FemError(f"no element has the unknown {name} of {node}; choose another, or add an element")


def imposed_motion(model: Model, supports: Supports, imposed: Sequence[Imposed]) -> Array:
    """The least nodal motion (6 n, 1) that has the imposed values and leaves the other supports still."""
    mesh = model.mesh
    totals = np.zeros((mesh.node_count, 6))
    for each in imposed:
        require_touched(model, each.where)
        totals[each.where.nodes] += each.values @ each.where.directions
    normal = gram(mesh.node_count, ((each.where.nodes, each.where.directions) for each in imposed))
    rows = np.flatnonzero(normal.any(axis=(1, 2)))
    held = supports.held[rows]
    still = held - intersection(held, projector(normal[rows]))
    motion = np.zeros((2 * mesh.node_count, 3, 1))
    motion[rows] = np.linalg.pinv(normal[rows] + still, rcond=1e-12, hermitian=True) @ totals.reshape(-1, 3, 1)[rows]
    sizes = np.repeat(np.abs(motion).max(axis=(1, 2)), 3).reshape(-1, 6)
    for each in imposed:
        nodes, directions = each.where.nodes, each.where.directions
        misfit = np.abs(motion.reshape(-1, 6)[nodes] @ directions.T - each.values)
        wrong = misfit > 1e-9 * (sizes[nodes] @ np.abs(directions.T) + np.abs(each.values).max())
        if wrong.any():
            row, column = np.argwhere(wrong)[0]
            raise FemError(
                f"contradictory displacements are imposed on {each.where.components[column]} of "
                f"{mesh.describe_node(nodes[row])}; keep one of them"
            )
    return motion.reshape(-1, 1)


def _restricted(space: Space, where: Sequence[Constraint], motions: Array) -> tuple[Space, Array]:
    """The part of a reduced space that leaves `where` still, and motions of that space with the imposed values."""
    model = space.model
    chosen = projector(gram(model.mesh.node_count, ((each.nodes, each.directions) for each in where)))
    probes = columns(chosen).toarray() * model.weights()[:, None]
    equations, targets = space.project(probes).T, probes.T @ motions
    size = np.abs(equations).max(initial=0)
    reached = space.expand(np.linalg.lstsq(equations, targets, rcond=1e-9)[0] * (size > 1e-12))
    misfit = np.abs(apply(chosen, reached - motions)) * model.weights()[:, None]
    if misfit.max() > 1e-7 * np.abs(targets).max():
        node, component = divmod(int(np.argmax(misfit.max(axis=1))), 6)
        raise FemError(
            f"the reduced model cannot move {model.mesh.describe_node(node)} along {COMPONENTS[component]} as imposed; "
            "leave that unknown free in the model, and add vectors that move it"
        )
    return Subspace(space, null_space(equations, 1e-9, 1e-12), space.supports.holding(where)), reached
