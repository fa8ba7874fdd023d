"""The `materials` and `models` sections."""

from typing import Annotated

from fem.elements.shell import FORMULATIONS, MASS_OPTIONS
from runner.case.axes import Coefficients, Components, Turns
from runner.case.spec import Spec, key
from runner.case.values import (
    NOT_NEGATIVE,
    POSITIVE,
    Entries,
    Flag,
    Name,
    Names,
    Pair,
    Physical,
    Positive,
    Triple,
    choice,
    must,
)


class Rayleigh(Spec):
    """Damping C = stiffness K + mass M."""

    stiffness: Annotated[Physical, NOT_NEGATIVE] = key("Factor on the stiffness matrix.", 0.0)
    mass: Annotated[Physical, NOT_NEGATIVE] = key("Factor on the mass matrix.", 0.0)


class MaterialSpec(Spec):
    """An isotropic elastic material."""

    young: Annotated[Physical, POSITIVE] = key("Young's modulus.")
    poisson: Annotated[Physical, must(lambda nu: -1 < nu < 0.5, "between -1 and 0.5, both excluded")] = key(
        "Poisson's ratio."
    )
    density: Annotated[Physical, POSITIVE] | None = key("Mass per unit volume. Statics needs none.", None)
    rayleigh: Rayleigh | None = key("Damping of the shells made of it.", None)


class ShellSpec(Spec):
    """Flat shells on triangles and quadrangles."""

    cells: Names = key("Cell groups or cells; all is every triangle and quadrangle.")
    element: Annotated[str, choice(*FORMULATIONS)] = key("DKT for thin plates; DST or Q4G with transverse shear.")
    material: Name | None = key("The material, if there are several.", None)
    thickness: Annotated[Physical, POSITIVE] = key("Thickness.")
    mass: Annotated[str, choice(*MASS_OPTIONS)] = key("Form of the mass matrix.", "consistent")
    rotary_inertia: Flag = key("Adds the inertia of the section's rotation.", False)
    shear_factor: Positive = key("Shear correction factor of DST and Q4G.", 5 / 6)
    drilling: Positive = key("Artificial stiffness and mass about the normal, as a share of the bending terms.", 1e-5)


class Connector(Spec):
    nodes: Names = key("One element from each of these nodes to the ground.", ())
    cells: Names = key("One element on each of these SEG2 cells, or to the ground on POI1 cells.", ())
    between: Pair[Name] | None = key("One element between two nodes.", None)
    frame: Turns = key("Turns the element's axes from the global ones.", ())

    def check(self) -> None:
        self.one_of("nodes", "cells", "between")


class SpringSpec(Connector):
    """Springs."""

    stiffness: Coefficients = key("Stiffness in each direction.")


class DamperSpec(Connector):
    """Viscous dampers."""

    damping: Coefficients = key("Force per unit velocity in each direction.")


class MassSpec(Spec):
    """Point masses."""

    nodes: Names = key("Each of these nodes gets the whole mass.")
    mass: Annotated[Physical, POSITIVE] = key("Mass.", 0.0)
    inertia: Triple[Annotated[Physical, NOT_NEGATIVE]] = key("Inertias about x, y and z.", (0.0, 0.0, 0.0))
    frame: Turns = key("Turns the axes of the inertias from the global ones.", ())

    def check(self) -> None:
        if not (self.mass or any(self.inertia)):
            raise self.fault(None, "give a positive mass or inertia")


class ConstraintSpec(Spec):
    """Holds unknowns at zero."""

    nodes: Names = key("The nodes held.")
    fix: Components = key("The components held, or all.")
    frame: Turns = key("Turns the axes of the components from the global ones.", ())


class ModelSpec(Spec):
    """Elements and constraints on a mesh."""

    mesh: Name | None = key("The mesh, if there are several.", None)
    shells: Entries[ShellSpec] = key("Shell sections.", ())
    springs: Entries[SpringSpec] = key("Springs.", ())
    dampers: Entries[DamperSpec] = key("Dampers.", ())
    masses: Entries[MassSpec] = key("Point masses.", ())
    constraints: Entries[ConstraintSpec] = key("Supports.", ())

    def check(self) -> None:
        if not any(self.written.get(name) for name in ("shells", "springs", "dampers", "masses")):
            raise self.fault(None, "the model has no element; add shells, springs, dampers or masses")
