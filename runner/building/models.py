"""Making a case's models."""

from collections.abc import Mapping

import numpy as np

from fem import Constraint, Discrete, Material, Model, Shells
from fem.arrays import Array
from fem.axes import COMPONENTS
from fem.mesh.mesh import SURFACES
from fem.mesh.quality import repeated_cell, require_sound_cells
from fem.spaces import NodalSpace
from runner.building.faults import Faults, chosen_name, sound
from runner.building.selection import Selector
from runner.building.subject import Subject
from runner.case.axes import Coefficients, matrix_of
from runner.case.models import Connector, MaterialSpec, ModelSpec, Rayleigh, ShellSpec
from runner.case.tree import Text
from runner.errors import Place, Problem


class ModelBuilder:
    """`tallies` counts, for each entry that puts one element on each node or cell, how many it made."""

    def __init__(
        self, materials: Mapping[Text, MaterialSpec | None], faults: Faults, tallies: dict[Place, int]
    ) -> None:
        self.materials: dict[str, MaterialSpec | None] = {str(name): each for name, each in materials.items()}
        self.faults, self.tallies = faults, tallies

    def build(self, name: str, spec: ModelSpec, select: Selector) -> Subject:
        """Entries with a fault are left out, so that those of the steps and checks can still be found."""
        shells: list[Shells] = []
        without_density = []
        for shell in spec.shells:
            with self.faults.gathering(shell.place("cells")):
                cells = self._shell_cells(shell, select, shells)
                material = chosen_name(self.materials, shell.material, "material", shell.place())
                options = shell.mass, shell.rotary_inertia, shell.shear_factor, shell.drilling
                shells.append(Shells(cells, shell.element, self._material(material), shell.thickness, *options))
                without_density += [material] * (shells[-1].material.density is None)
        springs = [each for entry in spec.springs for each in self._connectors(entry, entry.stiffness, select)]
        dampers = [each for entry in spec.dampers for each in self._connectors(entry, entry.damping, select)]
        masses, constraints = [], []
        for mass in spec.masses:
            with self.faults.gathering(mass.place()):
                nodes = select.nodes(mass.nodes)
                self.tallies[mass.place()] = len(nodes)
                masses.append(Discrete(nodes[:, None], np.append([mass.mass] * 3, mass.inertia), matrix_of(mass.frame)))
        for held in spec.constraints:
            with self.faults.gathering(held.place()):
                constraints.append(Constraint(select.region(held.nodes), held.fix, matrix_of(held.frame)))
        model = Model(select.mesh, shells, springs, dampers, masses, constraints)
        if twins := repeated_cell(select.mesh, model.shell_cells):
            first, second = (select.mesh.names_of_cells[cell] for cell in twins)
            message = f"cells {first} and {second} lie on the same nodes, so that area counts twice; remove one"
            self.faults.warnings.append(Problem(spec.place("shells"), message))
        return Subject(name, model, select, lambda: NodalSpace(model), tuple(without_density))

    def _material(self, name: str) -> Material:
        spec = sound(self.materials[name])
        rayleigh = spec.rayleigh or Rayleigh.model_construct()
        return Material(spec.young, spec.poisson, spec.density, rayleigh.stiffness, rayleigh.mass)

    def _shell_cells(self, spec: ShellSpec, select: Selector, earlier: list[Shells]) -> Array:
        """Points and lines in the selection are passed over. A quadratic cell would be a hole, so it is refused."""
        mesh = select.mesh
        surfaces = mesh.cells_of_type(*(kind for kind in mesh.cells if kind.startswith(("TRIA", "QUAD"))))
        cells = select.cells(spec.cells, surfaces)
        if np.isin(cells, mesh.cells_of_type(*SURFACES)).any():
            cells = np.intersect1d(cells, surfaces)
        require_sound_cells(mesh, cells)
        for other in earlier:
            for cell in np.intersect1d(cells, other.cells)[:1]:
                name = mesh.names_of_cells[cell]
                raise spec.fault("cells", f"cell {name} is given two shell sections; make the selections disjoint")
        return cells

    def _connectors(self, spec: Connector, coefficients: Coefficients, select: Selector) -> list[Discrete]:
        mesh = select.mesh
        with self.faults.gathering(spec.place()):
            if spec.between is not None:
                select.nodes(spec.between)
                blocks = [np.array([[select.node(name) for name in spec.between]])]
            elif spec.nodes:
                blocks = [select.nodes(spec.nodes)[:, None]]
            else:
                cells = select.cells(spec.cells, mesh.cells_of_type("SEG2"))
                for cell in np.setdiff1d(cells, mesh.cells_of_type("SEG2", "POI1"))[:1]:
                    raise spec.fault("cells", f"cell {mesh.names_of_cells[cell]} is not a SEG2 or a POI1; leave it out")
                blocks = [nodes for _, _, nodes in mesh.blocks(cells)]
            for node in (node for nodes in blocks if nodes.shape[1] == 2 for node in nodes[np.equal(*nodes.T), 0]):
                raise spec.fault(None, f"both ends are {mesh.describe_node(node)}; join two different nodes")
            values = np.array(coefficients.values(COMPONENTS))
            if not values.any():
                raise coefficients.fault(None, "all the values are zero; give a positive one")
            self.tallies[spec.place()] = sum(map(len, blocks))
            return [Discrete(nodes, values, matrix_of(spec.frame)) for nodes in blocks]
        return []
