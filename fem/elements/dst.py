"""Discrete shear triangle and quadrangle (DST, DSQ), for thin and thick plates."""

import numpy as np

from fem.arrays import Array
from fem.elements.bending import Bending
from fem.elements.geometry import Sample
from fem.mesh.shapes import evaluate


class DiscreteShear(Bending):
    """The shear follows from equilibrium, γ = div M / (κ μ t), and c_k·γ = G_k + 2 α_k / 3 at each mid-edge."""

    def amplitudes(self) -> Array:
        facets, size = self.facets, self.facets.shape.size
        free = np.broadcast_to(np.eye(4 * size)[3 * size :], (len(facets.xy), size, 4 * size))
        shear = self._equilibrium_shear(facets.sample(facets.shape.mid_edges), self.coefficients(free))
        along = np.einsum("cka,ckau->cku", facets.tangents, shear)
        return np.linalg.solve(2 / 3 * np.eye(size) - along[..., 3 * size :], along[..., : 3 * size] - self.edge_shear)

    def shear(self, sample: Sample) -> Array:
        return self._equilibrium_shear(sample, self.field)

    def slopes(self) -> Array:
        """γ - β on the triangle, whose γ is constant."""
        if self.facets.shape.size == 4:
            return super().slopes()
        return super().slopes() + self.shear(self.facets.quadrature(self.facets.shape.centre))

    def _equilibrium_shear(self, sample: Sample, field: tuple[Array, Array]) -> Array:
        """Second derivatives are mapped with the inverse Jacobian at the point, its own derivative neglected."""
        natural = evaluate(self.functions, sample.points, (2, 0), (1, 1), (1, 1), (0, 2))
        inverse = sample.inverse
        mapping = np.einsum("cgia,cgjb->cgijab", inverse, inverse).reshape(*inverse.shape[:2], 4, 4)
        xx, xy, _, yy = np.moveaxis(mapping @ natural, 2, 0)
        direct, cross, twist = self.rigidity[0, 0], self.rigidity[0, 1], self.rigidity[2, 2]
        beta_x, beta_y = field
        force_x = (direct * xx + twist * yy) @ beta_x + (cross + twist) * xy @ beta_y
        force_y = (direct * yy + twist * xx) @ beta_y + (cross + twist) * xy @ beta_x
        return np.stack([force_x, force_y], axis=2) / self.shear_rigidity
