"""Isotropic linear elasticity."""

from dataclasses import dataclass

import numpy as np

from fem.arrays import Array
from fem.errors import FemError


@dataclass(frozen=True)
class Material:
    """Rayleigh damping is C = `rayleigh_stiffness` K + `rayleigh_mass` M. Statics needs no density."""

    young: float
    poisson: float
    density: float | None = None
    rayleigh_stiffness: float = 0.0
    rayleigh_mass: float = 0.0

    def __post_init__(self) -> None:
        if not (self.young > 0 and -1 < self.poisson < 0.5 and (self.density is None or self.density > 0)):
            raise FemError("a material needs a positive modulus and density, and a Poisson's ratio in (-1, 0.5)")

    @property
    def shear_modulus(self) -> float:
        return self.young / (2 * (1 + self.poisson))

    @property
    def plane_stress(self) -> Array:
        """Stresses (xx, yy, xy) from the strains (εxx, εyy, 2 εxy)."""
        nu = self.poisson
        return self.young / (1 - nu**2) * np.array([[1, nu, 0], [nu, 1, 0], [0, 0, (1 - nu) / 2]])
