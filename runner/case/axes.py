"""Rotations and components, as cases write them."""

from collections.abc import Sequence
from typing import Annotated, Any

import numpy as np
from pydantic import AfterValidator

from fem.arrays import Array
from fem.axes import COMPONENTS, FORCES, rotation
from runner.case.spec import Spec, key
from runner.case.values import NOT_NEGATIVE, Intensity, Number, Physical, Point, Several, Spatial, choice

Component = Annotated[str, choice(*COMPONENTS)]
Translation = Annotated[str, choice(*COMPONENTS[:3])]
Components = Annotated[
    Several[Annotated[str, choice(*COMPONENTS, "all")]],
    AfterValidator(lambda names: COMPONENTS if "all" in names else tuple(dict.fromkeys(names))),
]


class Turn(Spec):
    """Right-handed turns in degrees about the global axes, applied in the order written; or one about any axis."""

    x: Number = key("Angle about x.", 0.0)
    y: Number = key("Angle about y.", 0.0)
    z: Number = key("Angle about z.", 0.0)
    axis: Point | None = key("Direction of the axis, which passes through the origin.", None)
    angle: Number = key("Angle about `axis`.", 0.0)

    def check(self) -> None:
        if self.given("axis", "angle"):
            self.refuse("beside axis and angle", "x", "y", "z")
            if len(self.given("axis", "angle")) < 2 or not any(self.axis or ()):
                raise self.fault("axis", "give both an angle and an axis that is not the zero vector")


Turns = Several[Turn]


def matrix_of(turns: Sequence[Turn]) -> Array:
    """The rotation matrix, whose columns are the turned axes."""
    matrix = np.eye(3)
    for turn in turns:
        if turn.axis is not None:
            matrix = rotation(turn.axis, turn.angle) @ matrix
        for name in turn.given("x", "y", "z"):
            matrix = rotation(np.eye(3)["xyz".index(name)], getattr(turn, name)) @ matrix
    return matrix


class _ByComponent(Spec):
    def check(self) -> None:
        if not self.written:
            raise self.fault(None, f"give a value for at least one of {', '.join(self.key_names())}")

    def values(self, names: Sequence[str]) -> list[Any]:
        return [getattr(self, name) for name in names]

    def at(self, points: Array, names: Sequence[str] | None = None) -> Array:
        """Formulas evaluated at points, shaped (points, components); absent components are zero."""
        formulas = self.values(names or self.key_names())
        return np.column_stack([np.zeros(len(points)) if each is None else each.at(points) for each in formulas])


_Coefficient = Annotated[Physical, NOT_NEGATIVE]


class Coefficients(_ByComponent):
    """A value for each direction in which the element acts."""

    DX: _Coefficient = key("Along x.", 0.0)
    DY: _Coefficient = key("Along y.", 0.0)
    DZ: _Coefficient = key("Along z.", 0.0)
    DRX: _Coefficient = key("About x.", 0.0)
    DRY: _Coefficient = key("About y.", 0.0)
    DRZ: _Coefficient = key("About z.", 0.0)


class Tractions(_ByComponent):
    """Forces, as numbers or formulas of x, y and z."""

    FX: Intensity | None = key("Force along x.", None)
    FY: Intensity | None = key("Force along y.", None)
    FZ: Intensity | None = key("Force along z.", None)


class Forces(Tractions):
    """Forces and moments, as numbers or formulas of x, y and z."""

    MX: Intensity | None = key("Moment about x.", None)
    MY: Intensity | None = key("Moment about y.", None)
    MZ: Intensity | None = key("Moment about z.", None)


class Translations(_ByComponent):
    """Translations, as numbers or formulas of x, y and z."""

    DX: Spatial | None = key("Translation along x.", None)
    DY: Spatial | None = key("Translation along y.", None)
    DZ: Spatial | None = key("Translation along z.", None)


class Motions(Translations):
    """Translations and rotations, as numbers or formulas of x, y and z. These rotations are in radians."""

    DRX: Spatial | None = key("Rotation about x.", None)
    DRY: Spatial | None = key("Rotation about y.", None)
    DRZ: Spatial | None = key("Rotation about z.", None)


def index_of(component: str) -> int:
    """The position of DX ... DRZ, or of FX ... MZ, among a node's unknowns."""
    return (COMPONENTS + FORCES).index(component) % 6
