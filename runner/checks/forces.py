"""Reactions, spring forces and shell resultants."""

from typing import TYPE_CHECKING, Annotated

import numpy as np

from fem.arrays import Matrix
from fem.axes import COMPONENTS, FORCES, directions
from fem.constraints import Supports
from fem.probes import RESULTANTS, reaction_sum, shell_resultant, spring_force
from runner.case.axes import Turns, index_of, matrix_of
from runner.case.spec import key
from runner.case.values import Name, Names, Pair, Point, choice
from runner.checks.quantity import Reading, point_label
from runner.checks.response import ResponseValue
from runner.steps.step import Plan

if TYPE_CHECKING:
    from runner.building.scope import Scope

_Force = Annotated[str, choice(*COMPONENTS, *FORCES)]


class Reaction(ResponseValue):
    """The force that the supports apply to the model, at a node or summed over several."""

    node: Name | None = key("One node.", None)
    nodes: Names = key("Nodes whose reactions are added.", ())
    point: Point | None = key("The position of a node of the placed mesh.", None)
    component: _Force = key("DX ... DRZ, or FX ... MZ, which mean the same.")
    about: Point | None = key("For a moment: adds the moment of the reaction forces about this point.", None)
    frame: Turns = key("Turns the axes of the component from the global ones.", ())

    def check(self) -> None:
        self.one_of("node", "nodes", "point")
        if index_of(self.component) < 3:
            self.refuse("for a force", "about")

    def reading(self, plan: Plan, scope: "Scope") -> Reading:
        model, select = plan.subject.model, plan.subject.select
        if self.point is not None:
            nodes, where = model.mesh.nodes_at(self.point), point_label(self.point, model.mesh.extent)
            if not len(nodes):
                raise self.fault("point", "reactions act at nodes, and there is none at this point; name a node")
        elif self.node is not None:
            nodes, where = np.array([select.node(self.node)]), str(self.node)
        else:
            nodes, where = select.region(self.nodes), " + ".join(self.nodes)
        direction = directions(matrix_of(self.frame))[index_of(self.component)]

        def probe(supports: Supports) -> Matrix:
            return reaction_sum(model, supports, nodes, direction, self.about)

        if plan.subject.component is None and not plan.step.adds_supports():
            probe(model.supports)
        label = f"reaction {self.component} at {where}"
        return self.of_state(plan, scope, [label], lambda result: probe(result.space.supports) @ result.reactions)


class SpringForce(ResponseValue):
    """k (u of the second node - u of the first), or k u for a spring to the ground."""

    between: Pair[Name] | None = key("The two nodes of the spring.", None)
    cell: Name | None = key("The cell of the spring.", None)
    node: Name | None = key("The node of a spring to the ground.", None)
    component: _Force = key("DX ... DRZ, or FX ... MZ, which mean the same.")
    frame: Turns = key("The axes of the component; by default the spring's own.", ())

    def check(self) -> None:
        self.one_of("between", "cell", "node")

    def reading(self, plan: Plan, scope: "Scope") -> Reading:
        model, select = plan.subject.model, plan.subject.select
        names = self.between or tuple(each for each in (self.cell, self.node) if each is not None)
        if self.cell is None:
            nodes = np.array([select.node(name) for name in names])
        else:
            cells = select.cells(names, model.mesh.cells_of_type("SEG2"))
            if len(cells) > 1:
                raise self.fault("cell", f"this selects {len(cells)} cells; select one")
            nodes = next(model.mesh.blocks(cells))[2][0]
        probe = spring_force(model, nodes, index_of(self.component), matrix_of(self.frame) if self.frame else None)
        label = f"spring force {self.component}, {'-'.join(names)}"
        return self.of_state(plan, scope, [label], lambda result: probe @ result.displacements)


class MembraneForce(ResponseValue):
    """A membrane force per unit length, averaged over the cells at a node or a point."""

    node: Name | None = key("One node.", None)
    point: Point | None = key("A point of the placed mesh.", None)
    component: Annotated[str, choice(*RESULTANTS[:3])] = key("NXX, NYY or NXY.")
    x_axis: Point = key("Projected on the shell, it is the x axis; z is the normal.", (1.0, 0.0, 0.0))
    cells: Names = key("The cells to use, as on one side of a fold.", ())

    def check(self) -> None:
        self.one_of("node", "point")

    def reading(self, plan: Plan, scope: "Scope") -> Reading:
        model, select = plan.subject.model, plan.subject.select
        point = np.array(self.point) if self.node is None else model.mesh.points[select.node(self.node)]
        cells = select.cells(self.cells, model.shell_cells) if self.cells else None
        probe = shell_resultant(model, point, self.component, self.x_axis, cells)
        label = f"{self.component} at {self.node or point_label(point, model.mesh.extent)}"
        return self.of_state(plan, scope, [label], lambda result: probe @ result.displacements)


class BendingMoment(MembraneForce):
    """A bending moment per unit length, the integral of z times the stress, averaged like a membrane force."""

    component: Annotated[str, choice(*RESULTANTS[3:])] = key("MXX, MYY or MXY. MXX comes from the stress along x.")
