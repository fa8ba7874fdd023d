"""A mesh with its elements and constraints, and its matrices on all six unknowns of every node."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from fem.arrays import Array, Matrix, unit
from fem.assembly import Pattern
from fem.axes import COMPONENTS, unknowns_of
from fem.constraints import Constraint, Supports, gram, projector
from fem.elements.discrete import Discrete
from fem.elements.geometry import Facets
from fem.elements.shell import ShellBlock, Shells
from fem.errors import FemError
from fem.mesh.locate import interpolation
from fem.mesh.mesh import Mesh
from fem.mesh.quality import area_vectors, require_sound_cells
from fem.solvers.ordering import dissection_order

_CHUNK = 1024
_COPLANAR = 1e-8


@dataclass(frozen=True, eq=False)
class Model:
    """`joints` are nodes where other models will be attached, perhaps at an angle; they count as folds."""

    mesh: Mesh
    shells: Sequence[Shells] = ()
    springs: Sequence[Discrete] = ()
    dampers: Sequence[Discrete] = ()
    masses: Sequence[Discrete] = ()
    constraints: Sequence[Constraint] = ()
    joints: Array = field(default_factory=lambda: np.empty(0, dtype=int))

    def __post_init__(self) -> None:
        sections = np.bincount(self.shell_cells, minlength=1)
        if sections.max() > 1:
            name = self.mesh.names_of_cells[int(np.argmax(sections))]
            raise FemError(f"cell {name} is given two shell sections; make the selections disjoint")
        require_sound_cells(self.mesh, self.shell_cells)

    @cached_property
    def shell_cells(self) -> Array:
        return np.sort(np.concatenate([np.empty(0, dtype=int), *(section.cells for section in self.shells)]))

    @property
    def discrete(self) -> list[Discrete]:
        return [*self.springs, *self.dampers, *self.masses]

    @cached_property
    def supports(self) -> Supports:
        count = self.mesh.node_count
        touching = [(self.mesh.nodes_of(self.shell_cells), np.eye(6))]
        touching += [(each.nodes.ravel(), each.directions) for each in self.discrete]
        return Supports(projector(gram(count, touching)), np.zeros((2 * count, 3, 3))).holding(self.constraints)

    @cached_property
    def active_nodes(self) -> Array:
        return np.flatnonzero(self.supports.touched.reshape(self.mesh.node_count, -1).any(axis=1))

    @cached_property
    def normals(self) -> Array:
        """The normal of one shell cell at each node; zero where there is none."""
        normals = np.zeros_like(self.mesh.points)
        for _, _, nodes in self.mesh.blocks(self.shell_cells):
            normals[nodes] = unit(area_vectors(self.mesh.points[nodes]))[:, None]
        return normals

    @cached_property
    def folds(self) -> Array:
        """Mask of the nodes where shell cells of different planes meet, or may meet."""
        folds = np.zeros(self.mesh.node_count, dtype=bool)
        folds[self.joints] = True
        for _, _, nodes in self.mesh.blocks(self.shell_cells):
            corners = self.mesh.points[nodes]
            own = unit(area_vectors(corners))
            tilt = np.abs(np.cross(self.normals[nodes], own[:, None])).max(axis=2)
            edge = unit(corners[:, 1] - corners[:, 0])
            warp = np.abs(np.einsum("ck,ck->c", edge, own))
            folds[nodes[np.maximum(tilt, warp[:, None]) > _COPLANAR]] = True
        return folds

    def shell_block(self, section: Shells, nodes: Array) -> ShellBlock:
        return ShellBlock(section, nodes, Facets.of(self.mesh.points[nodes]), self.folds[nodes])

    def sections(self, cells: Array | None = None) -> Iterator[tuple[Shells, Array]]:
        """Each section with the connectivity of its cells, or of those among `cells`, one cell type at a time."""
        for section in self.shells:
            chosen = section.cells if cells is None else np.intersect1d(section.cells, cells)
            yield from ((section, nodes) for _, _, nodes in self.mesh.blocks(chosen))

    def shell_blocks(self, cells: Array | None = None) -> Iterator[ShellBlock]:
        """The shell elements, or those on `cells`, in chunks small enough to stay in the processor's cache."""
        for section, nodes in self.sections(cells):
            for start in range(0, len(nodes), _CHUNK):
                yield self.shell_block(section, nodes[start : start + _CHUNK])

    @cached_property
    def _pattern(self) -> Pattern:
        shells = [nodes for _, _, nodes in self.mesh.blocks(self.shell_cells)]
        return Pattern(self.mesh.node_count, shells + [each.nodes for each in self.discrete])

    @cached_property
    def node_order(self) -> Array:
        """The order in which to eliminate nodes. Cuts follow the global axes, or those of one shell cell."""
        axes = np.eye(3)
        for _, _, nodes in self.mesh.blocks(self.shell_cells[:1]):
            own = Facets.of(self.mesh.points[nodes]).axes[0, :2]
            axes = np.vstack([axes, own[np.abs(own).max(axis=1) < 1 - 1e-9]])
        coordinates = np.round(axes @ self.mesh.points.T / self.mesh.tolerance)
        return dissection_order(self._pattern.edges(), coordinates[np.ptp(coordinates, axis=1) > 0])

    def _stiffness_rows(self) -> Iterator[tuple[Array, Array]]:
        yield from ((block.nodes, block.stiffness_rows()) for block in self.shell_blocks())
        yield from _discrete_rows(self.springs)

    def _mass_rows(self) -> Iterator[tuple[Array, Array]]:
        yield from ((block.nodes, block.mass_rows()) for block in self.shell_blocks())
        yield from _discrete_rows(self.masses)

    def _damping_rows(self) -> Iterator[tuple[Array, Array]]:
        for block in self.shell_blocks():
            material = block.section.material
            if material.rayleigh_stiffness:
                yield block.nodes, np.sqrt(material.rayleigh_stiffness) * block.stiffness_rows()
            if material.rayleigh_mass:
                yield block.nodes, np.sqrt(material.rayleigh_mass) * block.mass_rows()
        yield from _discrete_rows(self.dampers)

    def _assemble(self, rows: Iterator[tuple[Array, Array]]) -> Matrix:
        matrix = self._pattern.assemble(rows)
        if not np.isfinite(matrix.data).all():
            raise FemError("the model's matrices overflow; check the magnitudes of its sizes and materials")
        return matrix

    @cached_property
    def stiffness(self) -> Matrix:
        return self._assemble(self._stiffness_rows())

    @cached_property
    def mass(self) -> Matrix:
        return self._assemble(self._mass_rows())

    @cached_property
    def damping(self) -> Matrix:
        return self._assemble(self._damping_rows())

    @cached_property
    def nodal_masses(self) -> Array:
        """Each node's share of the mass: ρ t ∫ N dA, plus its point masses."""
        masses = np.zeros(self.mesh.node_count)
        for block in self.shell_blocks():
            np.add.at(masses, block.nodes.ravel(), block.section.mass_per_area * block.nodal_areas().ravel())
        for each in self.masses:
            np.add.at(masses, each.nodes.ravel(), each.values[0])
        return masses

    @cached_property
    def translation_inertia(self) -> Array:
        """M r for the unit translations r along x, y and z, shaped (6 n, 3)."""
        return self.mass @ np.tile(np.eye(6, 3), (self.mesh.node_count, 1))

    @property
    def total_mass(self) -> float:
        return float(self.translation_inertia[0::6, 0].sum())

    def strain_products(self, vectors: Array) -> Array:
        """UᵀKU summed from element strains, which spares nearly rigid motions the cancellation in K U."""
        total = np.zeros((vectors.shape[1],) * 2)
        for nodes, rows in self._stiffness_rows():
            strains = (rows @ vectors[unknowns_of(nodes)]).reshape(-1, vectors.shape[1])
            total += strains.T @ strains
        return total

    def drilling_energies(self, vector: Array) -> Array:
        """At each fold, twice the strain energy that a motion puts in the artificial drilling stiffness."""
        energies = np.zeros(self.mesh.node_count)
        for block in self.shell_blocks() if self.folds.any() else ():
            rows = block.stiffness_rows()[:, -block.nodes.shape[1] :]
            np.add.at(energies, block.nodes, np.einsum("cru,cu->cr", rows, vector[unknowns_of(block.nodes)]) ** 2)
        return energies * self.folds

    def interpolation(self, points: Array) -> Matrix:
        """Weights (points, nodes) for points on shells, on discrete elements or between their two nodes."""
        ends = [np.empty((0, 2), dtype=int), *(each.nodes[:, [0, -1]] for each in self.discrete)]
        return interpolation(self.mesh, points, self.shell_cells, np.vstack(ends))

    def weights(self, length: float | None = None) -> Array:
        """Factors (6 n,) that make rotations comparable with translations, in any unit of length."""
        length = length or self.mesh.extent / np.sqrt(self.mesh.node_count)
        return np.tile(np.repeat([1.0, length], 3), self.mesh.node_count)

    def describe_motion(self, vector: Array) -> str:
        """The node and the direction that move most."""
        size = np.abs(vector) * self.weights()
        node, component = divmod(int(np.argmax(size >= 0.999 * size.max())), 6)
        return f"{self.mesh.describe_node(node)} along {COMPONENTS[component]}"


def _discrete_rows(elements: Sequence[Discrete]) -> Iterator[tuple[Array, Array]]:
    """Rows of all discrete elements, in one chunk for each number of nodes."""
    for size in (1, 2):
        alike = [each for each in elements if each.nodes.shape[1] == size and len(each.nodes)]
        if alike:
            yield np.vstack([each.nodes for each in alike]), np.concatenate([each.rows() for each in alike])
