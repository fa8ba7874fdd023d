"""A section that is given by its stiffnesses, as in a Nastran PSHELL."""

from collections.abc import Hashable
from functools import cached_property

import numpy as np

from fem.core.arrays import Array
from fem.elements.material import Material
from fem.elements.shells.section import Law, Layer, Section, turnings


class GivenSection(Section):
    """The `law` about its middle, with the stresses of a uniform plate of some `thickness`: N / t + 12 M z / t³.

    `material` gives its density, its damping and its expansion.
    """

    def __init__(self, law: Law, material: Material, thickness: float, offset: float, added_mass: float) -> None:
        super().__init__([Layer(material, thickness)], offset, 5 / 6, added_mass)
        self.given = law
        self.material = material
        self.is_isotropic = _is_isotropic(law)
        self.stretches = bool(law.membrane.any())
        self.bends = bool(law.bending.any())

    @cached_property
    def _moved_to_middle(self) -> Section:
        return GivenSection(self.given, self.material, self.thickness, 0.0, self.added_mass)

    @property
    def identity(self) -> Hashable:
        return super().identity, self.given.membrane.tobytes(), self.given.bending.tobytes()

    def weighted_law(self, weights: Array) -> Law:
        law = self.given
        (weight,) = weights
        coupling = None if law.coupling is None else weight * law.coupling
        return Law(weight * law.membrane, coupling, weight * law.bending, weight * law.shear)

    @cached_property
    def _stiffness(self) -> Array:
        """(N, M) on (e, κ), shaped (6, 6)."""
        law = self.given
        coupling = np.zeros((3, 3)) if law.coupling is None else law.coupling
        return np.block([[law.membrane, coupling], [coupling, law.bending]])

    @cached_property
    def thermal_resultants(self) -> Array:
        swelling = self.material.require_expansion()[0] * np.array([1.0, 1, 0])
        free = np.vstack([np.outer(swelling, [0.5, 0.5]), np.outer(swelling, [-1, 1]) / self.thickness])
        return (self._stiffness @ free).reshape(2, 3, 2)

    def tensors(
        self, name: str, layer: int, height: float, stretch: Array, curvatures: Array, rises: Array | None, shear: Array
    ) -> tuple[Array, Array]:
        if name == "strain":
            strains = super().tensors(name, layer, height, stretch, curvatures, rises, shear)[0]
            return strains, 5 / 6 * self.thickness * np.linalg.inv(self.given.shear) @ shear / 2
        resultants = self._stiffness @ np.concatenate([stretch, curvatures], axis=-2)
        if rises is not None:
            resultants = resultants - self.thermal_resultants.reshape(6, 2) @ rises
        forces, moments = np.split(resultants, 2, axis=-2)
        return forces / self.thickness + 12 * height * moments / self.thickness**3, shear


def _is_isotropic(law: Law) -> bool:
    """Whether it is the same in axes at any angle, for which one odd angle is enough."""
    turned = law.turned(*turnings(np.cos(0.7), np.sin(0.7)))
    pairs = ((getattr(law, name), getattr(turned, name)) for name in ("membrane", "coupling", "bending", "shear"))
    return all(own is None or np.abs(other - own).max() <= 1e-9 * np.abs(own).max() for own, other in pairs)
