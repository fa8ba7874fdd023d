"""Displacements, velocities and accelerations."""

from typing import TYPE_CHECKING, Annotated, Any

import numpy as np

from fem.arrays import Array, Matrix
from fem.axes import directions
from fem.probes import at_nodes, motion
from runner import limits
from runner.case.axes import Component, Turns, index_of, matrix_of
from runner.case.spec import Spec, key
from runner.case.values import Count, Name, Point, at_most
from runner.checks.quantity import Reading, point_label
from runner.checks.response import ResponseValue
from runner.steps.step import Plan

if TYPE_CHECKING:
    from runner.building.scope import Scope


class _Motion(ResponseValue):
    component: Component = key("DX, DY, DZ, DRX, DRY or DRZ.")
    frame: Turns = key("Turns the axes of the component from the global ones.", ())

    def probe(self, plan: Plan, weights: Matrix) -> Matrix:
        return motion(plan.subject.model, weights, directions(matrix_of(self.frame))[index_of(self.component)])


class Displacement(_Motion):
    """A displacement at a node, or interpolated at a point. In a spectrum step it is relative to the supports."""

    node: Name | None = key("One node.", None)
    point: Point | None = key("A point of the placed mesh.", None)

    def check(self) -> None:
        self.one_of("node", "point")

    def field(self, probe: Matrix, result: Any) -> Array:
        return probe @ result.displacements

    def reading(self, plan: Plan, scope: "Scope") -> Reading:
        model = plan.subject.model
        if self.node is not None:
            weights, where = at_nodes(model, np.array([plan.subject.select.node(self.node)])), str(self.node)
        else:
            weights, where = (
                model.interpolation(np.array([self.point])),
                point_label(self.point or (), model.mesh.extent),
            )
        probe, name = self.probe(plan, weights), type(self).__name__.lower().removeprefix("displacement")
        label = f"{name} {self.component} at {where}".lstrip()
        return self.of_state(plan, scope, [label], lambda result: self.field(probe, result))


class Velocity(Displacement):
    """A harmonic velocity."""

    reads = ("harmonic",)
    needs = "a harmonic step"

    def field(self, probe: Matrix, result: Any) -> Array:
        return 1j * result.pulsations * (probe @ result.displacements)


class Acceleration(Displacement):
    """A harmonic acceleration, or the absolute acceleration of a spectrum step."""

    reads = ("harmonic", "spectrum")
    needs = "a harmonic or spectrum step"

    def field(self, probe: Matrix, result: Any) -> Array:
        return probe @ result.accelerations


class Line(Spec):
    """Evenly spaced points, both ends included."""

    from_: Point = key("The first point.", alias="from")
    to: Point = key("The last point.")
    points: Annotated[Count, at_most(limits.POINTS_IN_A_CHECK)] = key("How many.")

    def check(self) -> None:
        if self.points < 2 or self.from_ == self.to:
            raise self.fault("points", "a line needs two points or more, and two different ends")


class ShapeOnLine(_Motion):
    """A displacement along a line, one row a point. The reference is a formula of x, y and z."""

    line: Line = key("The line, on the placed mesh.")

    def reading(self, plan: Plan, scope: "Scope") -> Reading:
        model, points = plan.subject.model, np.linspace(self.line.from_, self.line.to, self.line.points)
        probe = self.probe(plan, model.interpolation(points))
        labels = [f"{self.component} at {point_label(point, model.mesh.extent)}" for point in points]
        return self.of_state(plan, scope, labels, lambda result: probe @ result.displacements, points)
