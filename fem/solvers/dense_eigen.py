"""All finite eigenpairs of a small pencil whose K and M may both be singular."""

import numpy as np
from scipy import linalg

from fem.arrays import Array, column_dots, symmetric


def rayleigh_ritz(stiffness: Array, mass: Array) -> tuple[Array, Array]:
    """Eigenpairs of small projected matrices whose M is positive definite."""
    return linalg.eigh(symmetric(stiffness), symmetric(mass), check_finite=False)


def _rank(mass: Array) -> int:
    """The number of directions that carry mass, judged on a unit diagonal so that units do not matter."""
    heavy = np.flatnonzero(mass.diagonal() > 0)
    root = np.sqrt(mass.diagonal()[heavy])
    return int((np.linalg.eigvalsh(mass[np.ix_(heavy, heavy)] / root / root[:, None]) > 1e-12).sum())


def all_eigenvectors(stiffness: Array, mass: Array, shift: float) -> Array:
    """Mass-orthonormal eigenvectors, from M x = μ (K + shift M) x, which needs neither matrix to be definite.

    That form resolves low modes best, so the high ones are cleaned of them and separated again with K itself.
    """
    shifted = stiffness + shift * mass
    scale = 1 / np.sqrt(shifted.diagonal())[:, None]
    inverses, vectors = linalg.eigh(mass * scale * scale.T, shifted * scale * scale.T, check_finite=False)
    count = min(_rank(mass), int((inverses > 1e-15 * inverses[-1]).sum()))
    inverses, vectors = inverses[::-1][:count], scale * vectors[:, ::-1][:, :count]
    vectors = vectors / np.sqrt(column_dots(vectors, mass @ vectors))
    high = inverses * shift < 1e-3
    if high.any():
        low = vectors[:, ~high]
        upper = vectors[:, high] - low @ (low.T @ (mass @ vectors[:, high]))
        vectors[:, high] = upper @ rayleigh_ritz(upper.T @ stiffness @ upper, upper.T @ mass @ upper)[1]
    return vectors
