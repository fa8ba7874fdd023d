"""Flat shells: membrane, bending and drilling put together in global axes."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fem.arrays import Array, transposed
from fem.elements import deflection, membrane
from fem.elements.bending import Bending
from fem.elements.dkt import DiscreteKirchhoff
from fem.elements.dst import DiscreteShear
from fem.elements.geometry import Facets, weighted
from fem.elements.material import Material
from fem.elements.q4g import AssumedShear
from fem.errors import FemError

FORMULATIONS: dict[str, type[Bending]] = {"DKT": DiscreteKirchhoff, "DST": DiscreteShear, "Q4G": AssumedShear}
MASS_OPTIONS = ("consistent", "linear", "lumped")


@dataclass(frozen=True, eq=False)
class Shells:
    """One section on a set of triangles and quadrangles, given by their numbers in the mesh."""

    cells: Array
    element: str
    material: Material
    thickness: float
    mass: str = "consistent"
    rotary_inertia: bool = False
    shear_factor: float = 5 / 6
    drilling: float = 1e-5

    def __post_init__(self) -> None:
        if self.element not in FORMULATIONS or self.mass not in MASS_OPTIONS:
            raise FemError(f"a shell's element is one of {list(FORMULATIONS)}, and its mass one of {MASS_OPTIONS}")
        if not (self.thickness > 0 and self.shear_factor > 0 and self.drilling > 0):
            raise FemError("a shell's thickness, shear factor and drilling factor must be positive")

    @property
    def mass_per_area(self) -> float:
        if self.material.density is None:
            raise FemError("a shell's material has no density; give it one")
        return self.material.density * self.thickness


@dataclass(frozen=True, eq=False)
class ShellBlock:
    """Cells of one shape and one section. `folds` (cells, n) marks the nodes whose drilling follows the membrane."""

    section: Shells
    nodes: Array
    facets: Facets
    folds: Array

    @cached_property
    def bending(self) -> Bending:
        section, material = self.section, self.section.material
        shear_rigidity = section.shear_factor * material.shear_modulus * section.thickness
        rigidity = material.plane_stress * section.thickness**3 / 12
        return FORMULATIONS[section.element](self.facets, rigidity, shear_rigidity)

    def stiffness_rows(self) -> Array:
        """A with K = AᵀA, shaped (cells, rows, 6 n). The last n rows are the nodes' drilling."""
        facets, bending = self.facets, self.bending
        full = facets.quadrature()
        stretch_moduli = self.section.material.plane_stress * self.section.thickness
        stretch = weighted(membrane.strains(facets, full), full.areas, stretch_moduli)
        sample = full if bending.rule is facets.shape.rule else facets.quadrature(bending.rule)
        flexure = weighted(bending.curvatures(sample), sample.areas, bending.rigidity)
        shear = bending.shear(sample)
        if shear is not None:
            flexure = np.concatenate([flexure, weighted(shear, sample.areas, bending.shear_rigidity)], axis=1)
        twist = self._normal_rotations()
        if self.folds.any():
            twist -= self.folds[..., None] * facets.membrane_to_global(membrane.spin(facets))
        return self._joined(stretch, flexure, self._warp_factors()[:, None, None] * twist)

    def mass_rows(self) -> Array:
        """A with M = AᵀA, shaped (cells, rows, 6 n)."""
        facets, section, bending = self.facets, self.section, self.bending
        density = section.mass_per_area
        rotary = density * section.thickness**2 / 12 * section.rotary_inertia
        if section.mass == "lumped":
            return self._lumped_rows(density, rotary)
        full = facets.quadrature()
        stretch = weighted(membrane.motion(facets, full), full.areas, density)
        sample = full if bending.rule is facets.shape.rule else facets.quadrature(bending.rule)
        shape = deflection.cubic if section.mass == "consistent" else deflection.linear
        flexure = weighted(shape(bending, sample.points), sample.areas, density)
        if rotary:
            flexure = np.concatenate([flexure, weighted(bending.rotations(sample), sample.areas, rotary)], axis=1)
        return self._joined(stretch, flexure, self._normal_rotations())

    def nodal_areas(self) -> Array:
        """∫ N_i dA, shaped (cells, n)."""
        sample = self.facets.quadrature()
        return sample.areas @ self.facets.shape.values(sample.points)

    def resultants(self, natural: Array) -> tuple[Array, Array]:
        """Membrane forces and bending moments (xx, yy, xy) at one point (cells, 2) of each cell, in its own axes."""
        facets, section = self.facets, self.section
        sample = facets.sample(natural[:, None, :])
        forces = section.material.plane_stress * section.thickness @ membrane.strains(facets, sample)[:, 0]
        moments = self.bending.rigidity @ self.bending.curvatures(sample)[:, 0]
        return facets.membrane_to_global(forces), facets.bending_to_global(moments)

    def _lumped_rows(self, density: float, rotary: float) -> Array:
        normal = self.facets.axes[:, 2]
        along = normal[:, :, None] * normal[:, None, :]
        nodal = np.zeros((len(normal), 6, 6))
        nodal[:, :3, :3] = np.sqrt(density) * np.eye(3)
        nodal[:, 3:, 3:] = np.sqrt(rotary) * (np.eye(3) - along + np.sqrt(self.section.drilling) * along)
        size = self.facets.shape.size
        shares = np.sqrt(self.nodal_areas())[:, :, None] * np.eye(size)
        return np.einsum("cij,cab->ciajb", shares, nodal).reshape(-1, 6 * size, 6 * size)

    def _warp_factors(self) -> Array:
        """Raises the drilling factor of a cell twisted by φ radians to min(100 φ², 1), as a factor on its rows.

        Bending passes from one twisted cell to the next through θz; with a soft θz, a twisted strip hinges.
        """
        twist = 4 * np.abs(self.facets.heights).max(axis=1) / self.facets.lengths.min(axis=1)
        return np.sqrt(np.maximum(np.minimum(100 * twist**2, 1) / self.section.drilling, 1))

    def _normal_rotations(self) -> Array:
        """θz of each node, shaped (cells, n, 6 n)."""
        cells, size = self.nodes.shape
        operator = np.zeros((cells, size, size, 6))
        operator[:, np.arange(size), np.arange(size), 3:] = self.facets.axes[:, None, 2]
        return operator.reshape(cells, size, -1)

    def _joined(self, stretch: Array, flexure: Array, twist: Array) -> Array:
        drilling = np.sqrt(self.section.drilling * self._smallest_rotation_term(flexure))
        parts = [self.facets.membrane_to_global(stretch), self.facets.bending_to_global(flexure)]
        return np.concatenate([*parts, drilling[:, None, None] * twist], axis=1)

    def _smallest_rotation_term(self, flexure: Array) -> Array:
        """The bending matrix's least diagonal entry on a rotation, with x along any edge: no node order matters."""
        about_x, about_y = flexure[..., 1::3], flexure[..., 2::3]
        pairs = ((about_x, about_x), (about_y, about_y), (about_x, about_y))
        xx, yy, xy = (np.einsum("crn,crn->cn", *pair) for pair in pairs)
        cosine, sine = self.facets.tangents[..., 0], self.facets.tangents[..., 1]
        double_angle = np.stack([cosine**2 - sine**2, 2 * cosine * sine], axis=2)
        swing = np.stack([(xx - yy) / 2, xy], axis=2) @ transposed(double_angle)
        return np.maximum(((xx + yy)[..., None] / 2 - np.abs(swing)).min(axis=(1, 2)), 0)
