"""The section of one material, in closed form, since a model may have a different one for each cell."""

from fem.core.arrays import Array
from fem.elements.shells.section import Law, Section


class UniformSection(Section):
    """One layer of thickness t, at no angle, whose middle is at the height h."""

    def weighted_law(self, weights: Array) -> Law:
        """A = t H, B = t h H, D = t (h² + t² / 12) H and S = k t G, for the moduli H and G and the shear factor k."""
        (material,) = self.materials
        thickness = self.thickness
        weight = float(weights[0])
        membrane = weight * thickness * material.plane_stress
        coupling = None
        if weight and abs(self.offset) > 1e-13 * thickness:
            coupling = self.offset * membrane
        bending = (self.offset * self.offset + thickness * thickness / 12) * membrane
        return Law(membrane, coupling, bending, weight * self.shear_factor * thickness * material.transverse_shear)

    def inertia(self, weights: Array | None = None) -> tuple[float, float, float]:
        """ρ t with the added mass, at the height h, and ρ t³ / 12."""
        own = self.materials[0].require_density() * self.thickness
        mass = own + self.added_mass
        if weights is not None:
            mass = own = float(weights[0]) * own
        height = self.offset if mass and abs(self.offset) > 1e-13 * self.thickness else 0.0
        return mass, height, own * self.thickness * self.thickness / 12
