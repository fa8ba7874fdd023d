"""Quantities of a model's mass."""

from typing import TYPE_CHECKING, ClassVar

import numpy as np

from fem import FemError
from runner.case.axes import Translation, index_of
from runner.case.spec import key
from runner.case.values import Name
from runner.checks.quantity import Quantity, Reading
from runner.steps.step import Plan

if TYPE_CHECKING:
    from runner.building.scope import Scope


class Mass(Quantity):
    """The total mass of a model, or of the model of a step."""

    model: Name | None = key("The model, if there are several and no step is named.", None)

    def planned(self, scope: "Scope") -> tuple[Plan | None, Reading]:
        if self.step is None or self.model is not None:
            subject = scope.subject(self.model, self.place("model"))
        else:
            subject = scope.step(self.step, self.place(), lambda _: True, "a step").subject
        subject.require_mass(self.place())
        return None, Reading([f"mass of {subject.name}"], lambda: subject.model.total_mass)


class FreeMass(Quantity):
    """The mass that can move in one direction: the sum of the effective masses of all the modes."""

    reads: ClassVar[tuple[str, ...]] = ("modes",)
    needs = "a modal step"
    component: Translation = key("DX, DY or DZ.")

    def reading(self, plan: Plan, scope: "Scope") -> Reading:
        return Reading([f"free mass {self.component}"], lambda: plan.result.free_mass[index_of(self.component)])


class MassShare(FreeMass):
    """The share of the free mass that a step's modes carry in one direction, as a fraction."""

    reads = ("modes", "spectrum")
    needs = "a modal or spectrum step"

    def reading(self, plan: Plan, scope: "Scope") -> Reading:
        axis = index_of(self.component)

        def value() -> float:
            result = plan.result
            if plan.step.gives == "modes":
                return float(np.divide(result.effective_masses[:, axis].sum(), result.free_mass[axis]))
            for direction, share in result.mass_shares:
                if abs(direction[axis]) > 1 - 1e-12:
                    return float(share)
            raise FemError(f"step {plan.name} has no excitation along {self.component}; choose another component")

        return Reading([f"mass share {self.component}"], value)
