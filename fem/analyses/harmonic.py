"""Steady response to harmonic forces: (K + iωC - ω²M) u = F, for the motion Re(u exp(iωt))."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from fem.analyses.response import Response
from fem.arrays import Array, Matrix, require_room
from fem.errors import FemError
from fem.model import Model
from fem.solvers.eigen import Pencil
from fem.solvers.factor import BreakdownError, factorize
from fem.solvers.singular import SingularError
from fem.spaces import NodalSpace, Space, space_of


@dataclass(frozen=True, eq=False)
class HarmonicResponse(Response):
    """Complex amplitudes, one column a frequency in Hz."""

    frequencies: Array
    forces: Array

    @property
    def pulsations(self) -> Array:
        return 2 * np.pi * self.frequencies

    @cached_property
    def accelerations(self) -> Array:
        return -(self.pulsations**2) * self.displacements

    def imbalance(self) -> Array:
        model, motion, omega = self.space.model, self.displacements, self.pulsations
        inertia = (model.mass @ motion) * omega**2
        return model.stiffness @ motion + 1j * omega * (model.damping @ motion) - inertia - self.forces[:, None]


def harmonic(
    subject: Model | Space, frequencies: ArrayLike, forces: Array, modal_damping: ArrayLike | None = None
) -> HarmonicResponse:
    """The response to nodal forces (6 n,), which may be complex.

    `modal_damping` adds one damping ratio to all the modes of a reduced model, or one to each.
    """
    space = space_of(subject)
    hertz = np.atleast_1d(np.asarray(frequencies, dtype=float))
    require_room(len(forces), 2 * len(hertz))
    if not space.size:
        raise FemError("the model has no free unknown")
    damping = space.damping if modal_damping is None else space.damping + _modal_damping(space, modal_damping)
    loads = space.project(forces[:, None]).astype(complex)
    coordinates = np.hstack([_solve(space, damping, loads, frequency) for frequency in hertz])
    return HarmonicResponse(space, space.expand(coordinates.real) + 1j * space.expand(coordinates.imag), hertz, forces)


def _solve(space: Space, damping: Matrix, loads: Array, frequency: float) -> Array:
    omega = 2 * np.pi * frequency
    scale = np.sqrt(space.scale + omega * np.abs(damping.diagonal()) + omega**2 * space.mass.diagonal())[:, None]
    dynamic = space.stiffness + 1j * omega * damping - omega**2 * space.mass
    where = ""
    if scale.all():
        try:
            factor = factorize(dynamic, pivoting=True)
            solution = factor.solve(loads)
            solution += factor.solve(loads - dynamic @ solution)
            if np.linalg.norm(scale * solution) <= 1e13 * np.linalg.norm(loads / scale):
                return solution
            where = f" at {space.describe(np.nan_to_num(np.abs(solution[:, 0])))}"
        except BreakdownError:
            pass
    else:
        where = f" at {space.describe(1.0 * (scale[:, 0] == 0))}"
    raise FemError(
        f"the response at {frequency:g} Hz is unbounded{where}: an undamped resonance or a mechanism; "
        "add damping or a support, or move the frequency"
    )


def _modal_damping(space: Space, ratios: ArrayLike) -> Array:
    """C = M Φ diag(2 ξ ω) Φᵀ M, over all the modes Φ of a reduced model."""
    if isinstance(space, NodalSpace):
        raise FemError("modal damping needs a reduced model; run the step on a basis of modes")
    try:
        pairs = Pencil(space.stiffness, space.mass, space.scale).everything()
    except SingularError as error:
        raise FemError(f"{space.describe(error.vector)} can move with neither stiffness nor mass") from None
    given = np.asarray(ratios, dtype=float)
    if given.ndim and len(given) != len(pairs.values):
        raise FemError(f"{len(given)} damping ratios are given for {len(pairs.values)} modes; give one, or one a mode")
    momenta = space.mass @ pairs.vectors
    return (momenta * (2 * given * np.sqrt(pairs.values))) @ momenta.T
