"""Peak response to support motions that are given as response spectra."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from fem.analyses.combination import DIRECTION_RULES, RULES, Oscillators
from fem.analyses.modal import Modes
from fem.analyses.response import Response
from fem.arrays import Array, unit
from fem.constraints import Supports, share
from fem.errors import FemError
from fem.model import Model
from fem.spaces import NodalSpace, Space

# Pseudo-accelerations from frequencies in Hz and damping ratios.
Spectrum = Callable[[Array, Array], Array]


@dataclass(frozen=True, eq=False)
class Excitation:
    """The supports at `nodes`, or all of them as one, shake along `direction`.

    Excitations of one direction and one `group` are correlated; different groups are not.
    """

    direction: Array
    spectrum: Spectrum
    nodes: Array | None = None
    group: object = None


@dataclass(frozen=True, eq=False)
class SpectrumResponse(Response):
    """Columns are the kept modes, then one static correction a group. `combine` turns them into a peak.

    Displacements are relative to the supports, and accelerations absolute. `amplitudes` holds, for each direction,
    the modal amplitudes of its groups (groups, modes). `mass_shares` pairs each direction with the share of the free
    mass that the kept modes carry.
    """

    accelerations: Array
    ranks: Array
    oscillators: Oscillators
    amplitudes: list[Array]
    rule: str
    direction_rule: str
    mass_shares: list[tuple[Array, float]]

    def imbalance(self) -> Array:
        model = self.space.model
        return model.stiffness @ self.displacements - model.mass @ self.accelerations

    def combine(self, values: Array) -> Array:
        """Peaks (k,) of linear quantities, from their values on each column (k, columns)."""
        count = len(self.ranks)
        corrections = iter(values[:, count:].T)
        squares = [
            sum(RULES[self.rule](values[:, :count] * row, self.oscillators) + next(corrections, 0) ** 2 for row in rows)
            for rows in self.amplitudes
        ]
        return DIRECTION_RULES[self.direction_rule](np.sqrt(np.array(squares)))


def response_spectrum(
    modes: Modes,
    excitations: Sequence[Excitation],
    rule: str,
    *,
    damping: ArrayLike | None = None,
    duration: float | None = None,
    ranks: Sequence[int] | None = None,
    static_correction: bool = False,
    directions: str = "quadratic",
) -> SpectrumResponse:
    """R_ij = φ_i P_ij S_j(f_i, ξ_i) / ω_i², with P_ij = φ_iᵀ M ψ_j, on the modes of `ranks` (default all).

    `damping` is one ratio or one for each kept mode, in the order of `ranks`; None takes it from the damping matrix.
    """
    model, whole = modes.space.model, modes.space.unreduced
    chosen = np.array([modes.column(rank) for rank in (modes.ranks if ranks is None else ranks)])
    kept, order = np.unique(chosen, return_index=True)
    shapes, omega = modes.displacements[:, kept] / np.sqrt(modes.modal_masses[kept]), modes.pulsations[kept]
    if not omega.all():
        raise FemError("a rigid-body mode has no spectral response; support the model, or leave that mode out")
    if damping is not None and np.ndim(damping) and np.size(damping) != len(chosen):
        raise FemError(f"{np.size(damping)} damping ratios are given for {len(chosen)} modes; give one, or one a mode")
    ratios = _from_matrix(whole, shapes, omega) if damping is None else np.broadcast_to(damping, len(chosen))[order]
    displacements, accelerations, amplitudes, shares = [shapes], [shapes * omega**2], [], []
    for direction, groups in _by_direction(excitations):
        rows = []
        for group in groups:
            motions = np.column_stack([_support_motion(whole, each) for each in group])
            spectra = np.column_stack([each.spectrum(omega / (2 * np.pi), ratios) for each in group])
            if not (np.isfinite(spectra).all() and (spectra >= 0).all()):
                raise FemError("a spectrum is negative or not finite at the frequency of a mode")
            factors = shapes.T @ (model.mass @ motions)
            rows.append((factors * spectra).sum(axis=1) / omega**2)
            if static_correction:
                accelerations.append((motions - shapes @ factors) @ spectra[-1:].T)
                displacements.append(whole.solve(model.mass @ accelerations[-1]))
        amplitudes.append(np.array(rows))
        shares.append((direction, _mass_share(whole, shapes, direction)))
    oscillators = Oscillators(omega, ratios, duration)
    RULES[rule](np.ones((1, len(kept))), oscillators)  # refuses what the rule cannot do
    columns = np.hstack(displacements), np.hstack(accelerations)
    return SpectrumResponse(modes.space, *columns, modes.ranks[kept], oscillators, amplitudes, rule, directions, shares)


def _by_direction(excitations: Sequence[Excitation]) -> list[tuple[Array, list[list[Excitation]]]]:
    """Each direction with its groups of correlated excitations."""
    found: list[tuple[Array, list[Excitation]]] = []
    for each in excitations:
        direction = unit(np.asarray(each.direction, dtype=float))
        if not direction.any():
            raise FemError("the direction of an excitation cannot be the zero vector")
        alike = next((members for known, members in found if abs(known @ direction) > 1 - 1e-12), None)
        if alike is None:
            found.append((direction, [each]))
        elif any(a.nodes is None or each.nodes is None or np.isin(a.nodes, each.nodes).any() for a in alike):
            raise FemError("a support is excited twice in one direction; keep one of the excitations")
        else:
            alike.append(each)
    return [
        (direction, [[a for a in members if a.group == name] for name in dict.fromkeys(a.group for a in members)])
        for direction, members in found
    ]


def require_excitable(model: Model, supports: Supports, excitation: Excitation) -> bool:
    """Refuse excited nodes that are not held in the direction. Returns whether other nodes are held in it too."""
    direction = np.append(unit(np.asarray(excitation.direction, dtype=float)), np.zeros(3))
    nodes = np.arange(model.mesh.node_count)
    held, excited = share(supports.held, nodes, direction), np.isin(nodes, excitation.nodes)  # type: ignore[arg-type]
    loose = excited & (held < 1 - 1e-9)
    if loose.any():
        node = model.mesh.describe_node(int(np.argmax(loose)))
        raise FemError(f"{node} is excited in a direction that no constraint holds; excite supports only")
    return bool((held > 1e-9)[np.intersect1d(nodes[~excited], model.active_nodes)].any())


def _support_motion(space: Space, excitation: Excitation) -> Array:
    """ψ: the rigid translation, or the static response to a unit motion of some supports."""
    model, nodes = space.model, excitation.nodes
    direction = np.append(unit(np.asarray(excitation.direction, dtype=float)), np.zeros(3))
    if nodes is None:
        return np.tile(direction, model.mesh.node_count)
    if not isinstance(space, NodalSpace):
        raise FemError("an assembly of superelements takes a single support motion only")
    require_excitable(model, space.supports, excitation)
    motion = np.zeros((model.mesh.node_count, 6))
    motion[nodes] = direction
    return motion.ravel() - space.solve(model.stiffness @ motion.reshape(-1, 1))[:, 0]


def _mass_share(space: Space, shapes: Array, direction: Array) -> float:
    inertia = space.model.translation_inertia @ direction
    free = direction @ space.free_masses @ direction
    return float(((shapes.T @ inertia) ** 2).sum() / free) if free > 1e-12 * space.model.total_mass else 0.0


def _from_matrix(space: Space, shapes: Array, omega: Array) -> Array:
    """ξ = φᵀ C φ / (2 ω), for a damping matrix that the modes diagonalise."""
    projected = shapes.T @ (space.model.damping @ shapes)
    diagonal = np.maximum(projected.diagonal(), 0)
    if not diagonal.any():
        raise FemError("the model has no damping matrix; add dampers or Rayleigh damping, or give damping ratios")
    coupling = np.abs(projected - np.diag(diagonal)) - 1e-3 * np.sqrt(np.outer(diagonal, diagonal))
    if (coupling > 1e-9 * diagonal.max()).any():
        raise FemError("the modes do not diagonalise the damping matrix; make it proportional, or give damping ratios")
    return diagonal / (2 * omega)
