"""Block Lanczos on (K - σM)⁻¹ M, in the inner product of M, with full reorthogonalisation."""

from dataclasses import dataclass

import numpy as np

from fem.arrays import Array, Matrix, require_room, symmetric
from fem.solvers.factor import Solver

_TOLERANCE = 1e-10
# Ritz values this much larger than the rest spoil them; they are returned first, to be deflated.
_DOMINANT = 1e5


@dataclass(frozen=True, eq=False)
class Harvest:
    """Converged vectors, estimates of λ - σ for the wanted ones that are not, and whether no other mode exists."""

    vectors: Array
    pending: Array
    exhausted: bool


class _Krylov:
    """An M-orthonormal basis, stored as rows, that starts with the known eigenvectors."""

    def __init__(self, mass: Matrix, known: Array, capacity: int) -> None:
        self.mass = mass
        self.rows = np.empty((known.shape[1] + capacity, mass.shape[0]))
        self.size = known.shape[1]
        self.rows[: self.size] = known.T

    def times_mass(self, block: Array) -> Array:
        return (self.mass @ block.T).T

    def extend(self, block: Array, cutoff: float) -> tuple[Array, Array, Array]:
        """Add what is new in `block`. Returns its coefficients on the old rows and on the new, and M times the new."""
        basis = self.rows[: self.size]
        weighted = self.times_mass(block)
        norms = np.sqrt(np.maximum(np.einsum("ij,ij->i", block, weighted), 1e-300))
        on_old = weighted @ basis.T
        rest = (block - on_old @ basis) / norms[:, None]
        on_new = np.diag(norms)
        for floor in (cutoff**2, 0.25):
            weighted = self.times_mass(rest)
            if floor == 0.25:
                rest = rest - (weighted @ basis.T) @ basis
                weighted = self.times_mass(rest)
            squares, mixing = np.linalg.eigh(symmetric(rest @ weighted.T))
            kept = squares > max(floor, 1e-15 * squares.max(initial=0))
            mixing, lengths = mixing[:, kept], np.sqrt(squares[kept])
            rest, on_new = (mixing / lengths).T @ rest, on_new @ (mixing * lengths)
        self.rows[self.size : self.size + len(rest)] = rest
        self.size += len(rest)
        return on_old, on_new, (mixing / lengths).T @ weighted


def lanczos(factor: Solver, mass: Matrix, known: Array, wanted: int, random: np.random.Generator) -> Harvest:
    """Eigenvectors nearest the shift of `factor`, M-orthogonal to the `known` ones.

    Each is returned as its image under the operator, which has no part in the null space of M.
    """
    size, locked = known.shape
    width = int(np.clip(wanted // 6, 2, 24))
    capacity = 4 * wanted + 30 * width
    require_room(size, capacity // 2)
    krylov = _Krylov(mass, known, capacity + 2 * width)
    images = np.empty((capacity + width, size))
    projected = np.zeros((capacity + width,) * 2)
    diagonal = mass.diagonal()
    spread = (diagonal > 0) / np.sqrt(np.where(diagonal > 0, diagonal, 1.0))
    weighted, done = np.empty((0, size)), 0
    values, mixing, converged = np.empty(0), np.empty((0, 0)), np.empty(0, dtype=bool)
    while done < capacity:
        if len(weighted) < width:
            fresh = random.standard_normal((width - len(weighted), size)) * spread
            weighted = np.vstack([weighted, krylov.extend(fresh, cutoff=1e-6)[2]])
        if not len(weighted):
            break
        start, done = done, done + len(weighted)
        image = factor.solve(weighted.T).T
        if locked:
            image -= (krylov.times_mass(image) @ known) @ known.T
        images[start:done] = image
        on_old, on_new, weighted = krylov.extend(image, cutoff=1e-12)
        projected[start:done, :done] = on_old[:, locked:]
        values, mixing = np.linalg.eigh(projected[:done, :done])
        order = np.argsort(-np.abs(values))[: wanted + width]
        values, mixing = values[order], mixing[:, order]
        converged = np.linalg.norm(on_new.T @ mixing[start:done], axis=0) <= _TOLERANCE * np.abs(values)
        leading = np.abs(values) * _DOMINANT > np.abs(values[0])
        converged &= leading
        if converged[:wanted][leading[:wanted]].all() and (done >= wanted or not leading.all()):
            return Harvest(images[:done].T @ (mixing / values)[:, converged], np.empty(0), False)
    pending = values[:wanted][~converged[:wanted]]
    return Harvest(images[:done].T @ (mixing[:, converged] / values[converged]), 1 / pending, done == 0)
