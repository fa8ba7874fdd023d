"""Natural modes."""

from concurrent.futures import Executor
from contextlib import nullcontext
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fem.analyses.response import Response
from fem.arrays import Array, symmetric
from fem.errors import FemError
from fem.model import Model
from fem.solvers.eigen import Eigenpairs, Pencil, clusters
from fem.solvers.singular import SingularError
from fem.spaces import NodalSpace, Space, space_of
from fem.threads import helper_thread


@dataclass(frozen=True, eq=False)
class Modes(Response):
    """Modes in rising order, with frequencies in Hz and `ranks` in the whole spectrum, counted from 1.

    `family` holds the frequencies and the shapes of these modes and of any copies that the request cut off.
    """

    frequencies: Array
    ranks: Array
    modal_masses: Array
    family: tuple[Array, Array]

    @property
    def pulsations(self) -> Array:
        return 2 * np.pi * self.frequencies

    def imbalance(self) -> Array:
        model = self.space.model
        return model.stiffness @ self.displacements - (model.mass @ self.displacements) * self.pulsations**2

    @property
    def first_rank(self) -> int:
        return int(self.ranks[0])

    @cached_property
    def participation_factors(self) -> Array:
        """φᵀ M r / φᵀ M φ for the unit translations r along x, y and z, shaped (modes, 3)."""
        return self.displacements.T @ self.space.model.translation_inertia / self.modal_masses[:, None]

    @property
    def effective_masses(self) -> Array:
        return self.participation_factors**2 * self.modal_masses[:, None]

    @property
    def total_mass(self) -> float:
        return self.space.model.total_mass

    @property
    def free_mass(self) -> Array:
        """The mass that can move along x, y and z: the sum of the effective masses of all modes."""
        return self.space.free_masses.diagonal()


def modal(
    subject: Model | Space,
    count: int | None = None,
    *,
    band: tuple[float, float] | None = None,
    near: float | None = None,
    normalize: str = "mass",
) -> Modes:
    """The lowest `count` modes, all those in a `band`, or the `count` nearest to the frequency `near`.

    With no count and no band, every mode. `normalize` is "mass", or "translation" for a largest translation of 1.
    """
    space = space_of(subject)
    with helper_thread() if isinstance(space, NodalSpace) else nullcontext() as helper:
        pairs = _eigenpairs(space, count, band, near, helper)
    values, shapes = _sharpened(space.model, pairs, space.expand(pairs.vectors))
    _align_copies(space.model, values, shapes)
    peaks = _peaks(space.model, shapes)
    factors = 1 / peaks if normalize == "translation" else np.sign(peaks)
    shapes *= factors
    frequencies = np.sqrt(values) / (2 * np.pi)
    wanted, ranks = pairs.wanted, pairs.first + np.arange(len(values))
    return Modes(
        space, shapes[:, wanted], frequencies[wanted], ranks[wanted], factors[wanted] ** 2, (frequencies, shapes)
    )


def _eigenpairs(
    space: Space, count: int | None, band: tuple[float, float] | None, near: float | None, helper: Executor | None
) -> Eigenpairs:
    assembling = helper.submit(lambda: space.stiffness) if helper else None
    if not space.mass.diagonal().any():
        raise FemError("the model has no mode: no unknown is both free and given a mass")
    pencil = Pencil(assembling.result() if assembling else space.stiffness, space.mass, space.scale)
    try:
        if band is not None:
            pairs = pencil.between((2 * np.pi * band[0]) ** 2, (2 * np.pi * band[1]) ** 2)
            if not len(pairs.values):
                raise FemError(
                    f"no mode lies between {band[0]:g} and {band[1]:g} Hz ({pairs.first - 1} lie below); widen the band"
                )
            return pairs
        if count is None and near is None:
            return pencil.everything()
        if count is None or count < 1:
            raise FemError("a modal analysis needs a positive count")
        return pencil.lowest(count, helper) if near is None else pencil.nearest((2 * np.pi * near) ** 2, count)
    except SingularError as error:
        raise FemError(
            f"{space.describe(error.vector)} can move with neither stiffness nor mass; hold it, or give it a mass"
        ) from None


def _sharpened(model: Model, pairs: Eigenpairs, shapes: Array) -> tuple[Array, Array]:
    """Eigenvalues near the round-off of K, computed again from element strains: soft modes part from rigid ones."""
    values = pairs.values.copy()
    doubtful = np.flatnonzero(pairs.noise > 1e-6 * values)
    if len(doubtful):
        soft = slice(0, doubtful[-1] + 1)
        values[soft], mixing = np.linalg.eigh(symmetric(model.strain_products(shapes[:, soft])))
        shapes[:, soft] = shapes[:, soft] @ mixing
        floor = 1e-3 * pairs.noise[soft] @ mixing**2 + 1e-14 * values[soft].max()
        values[soft][values[soft] <= floor] = 0.0
    return values, shapes


def _align_copies(model: Model, values: Array, shapes: Array) -> None:
    """Give each repeated frequency the same shapes on every run.

    The first shape takes all the participation along x, the next along y, then z; fixed probes settle the rest.
    """
    cluster = clusters(values)
    repeated = np.flatnonzero(np.bincount(cluster) > 1)
    if not len(repeated):
        return
    for number in repeated:
        members = np.flatnonzero(cluster == number)
        copies = shapes[:, members]
        shares = copies.T @ model.translation_inertia / np.sqrt(model.total_mass or 1.0)
        leading = np.empty((len(members), 0))
        for share in shares.T:
            rest = share - leading @ (leading.T @ share)
            if np.linalg.norm(rest) > 1e-5:
                leading = np.column_stack([leading, rest / np.linalg.norm(rest)])
        probes = np.random.default_rng(0).standard_normal(copies.shape) * model.weights()[:, None]
        shapes[:, members] = copies @ np.linalg.qr(np.hstack([leading, copies.T @ probes]))[0]


def _peaks(model: Model, shapes: Array) -> Array:
    """Each shape's largest translation, or rotation if it only turns, signed as the first of any near ties."""
    peaks = np.empty(shapes.shape[1])
    for column, shape in enumerate(shapes.T):
        nodal = shape.reshape(-1, 2, 3)
        moves, turns = nodal[:, 0].ravel(), nodal[:, 1].ravel()
        motion = moves if np.abs(moves).max() > 1e-9 * model.mesh.extent * np.abs(turns).max() else turns
        size = np.abs(motion)
        peaks[column] = size.max() * np.sign(motion[np.argmax(size >= 0.9999 * size.max())])
    return peaks
