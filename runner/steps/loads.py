"""The `loads` of static and harmonic steps."""

from typing import TYPE_CHECKING

import numpy as np

from fem import Constraint, Imposed, edge_load, gravity_load, nodal_load, pressure_load, surface_load
from fem.arrays import Array
from fem.mesh.edges import edges_of
from runner.building.subject import Subject
from runner.case.axes import Forces, Motions, Tractions, Turns, matrix_of
from runner.case.spec import Spec, key
from runner.case.values import Intensity, Names, Number, Point

if TYPE_CHECKING:
    from runner.building.scope import Scope

# Each kind of load, and the keys that can say where it acts.
_PLACED_BY = {
    "force": ("nodes",),
    "pressure": ("cells",),
    "surface_force": ("cells",),
    "edge_force": ("nodes", "cells"),
    "gravity": (),
    "displacement": ("nodes",),
}


class Load(Spec):
    """One load: a force, pressure, surface_force, edge_force, gravity or displacement."""

    nodes: Names = key("Where a force or a displacement acts, or the nodes along the edges of an edge force.", ())
    cells: Names = key("Where a pressure or a surface force acts, or the SEG2 cells of an edge force.", ())
    force: Forces | None = key("Forces and moments on each node.", None)
    pressure: Intensity | None = key("Pressure, acting against the normal.", None)
    surface_force: Tractions | None = key("Force per unit area.", None)
    edge_force: Forces | None = key("Force and moment per unit length.", None)
    gravity: Point | None = key("Acceleration of gravity, acting on the whole model.", None)
    displacement: Motions | None = key("Imposed motion of each node. On a held unknown, it moves the support.", None)
    frame: Turns = key("Turns the axes of the components from the global ones.", ())

    def check(self) -> None:
        kind = self.one_of(*_PLACED_BY)
        self.refuse(f"for {kind}", *({"nodes", "cells"} - set(_PLACED_BY[kind])))
        if kind in ("pressure", "gravity"):
            self.refuse(f"for {kind}", "frame")
        if _PLACED_BY[kind]:
            self.one_of(*_PLACED_BY[kind])

    def imposed(self, subject: Subject) -> Imposed:
        assert self.displacement is not None
        nodes, components = subject.select.region(self.nodes), list(self.displacement.written)
        values = self.displacement.at(subject.model.mesh.points[nodes], components)
        return Imposed(Constraint(nodes, components, matrix_of(self.frame)), values)

    def forces(self, subject: Subject, scope: "Scope") -> Array:
        model, select, frame = subject.model, subject.select, matrix_of(self.frame)
        if self.force is not None:
            nodes = self._loaded_nodes(subject)
            scope.tallies[self.place()] = len(nodes)
            return nodal_load(model, nodes, self.force.at, frame)
        if self.gravity is not None:
            subject.require_mass(self.place("gravity"))
            return gravity_load(model, self.gravity)
        if self.edge_force is not None:
            return edge_load(model, self._edges(subject), self.edge_force.at, frame)
        every = model.shell_cells if len(model.shell_cells) else np.arange(model.mesh.cell_count)
        cells = select.cells(self.cells, every)
        if np.isin(cells, model.shell_cells).any():
            cells = np.setdiff1d(cells, model.mesh.cells_of_type("POI1", "SEG2"))
        if self.pressure is not None:
            return pressure_load(model, cells, self.pressure.at)
        assert self.surface_force is not None
        return surface_load(model, cells, self.surface_force.at, frame)

    def _loaded_nodes(self, subject: Subject) -> Array:
        nodes = subject.select.nodes(self.nodes)
        if any(name.lower() == "all" for name in self.nodes) and len(subject.model.active_nodes):
            nodes = np.intersect1d(nodes, subject.model.active_nodes)
        self._refuse_twins(subject, nodes)
        return nodes

    def _refuse_twins(self, subject: Subject, nodes: Array) -> None:
        if subject.layout is not None and (twin := subject.layout.repeated(nodes)) is not None:
            raise self.fault(
                self.one_of("nodes", "cells"),
                f"{subject.model.mesh.describe_node(twin)} is on a link and is selected on both its sides, "
                "so the force would act twice; select in one part, as in part.group",
            )

    def _edges(self, subject: Subject) -> Array:
        mesh = subject.model.mesh
        if self.cells:
            cells = subject.select.cells(self.cells, mesh.cells_of_type("SEG2"))
            found = [nodes for kind, _, nodes in mesh.blocks(cells) if kind == "SEG2"]
        else:
            edges = edges_of(mesh, subject.model.shell_cells)
            found = [edges.nodes[edges.within(subject.select.region(self.nodes))]]
        if not found or not len(found[0]):
            raise self.fault(self.one_of("nodes", "cells"), "the selection holds no edge; select both ends of each")
        self._refuse_twins(subject, found[0][np.isin(found[0], subject.model.joints).all(axis=1)])
        return found[0]


class HarmonicLoad(Load):
    """The amplitude of one load."""

    phase: Number = key("Its lead in degrees.", 0.0)

    def check(self) -> None:
        super().check()
        self.refuse("in a harmonic step", "displacement")
