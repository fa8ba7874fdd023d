"""`type: superelement`."""

from typing import TYPE_CHECKING, Any

from fem import superelement
from fem.substructures.superelement import Superelement
from runner.building.faults import sound
from runner.case.spec import key
from runner.case.values import CountOrAll, Name, Named
from runner.digits import percent
from runner.outcomes import Listing
from runner.steps.component import InterfaceSpec, component_of
from runner.steps.step import Step, Work

if TYPE_CHECKING:
    from runner.building.scope import Scope


class SuperelementStep(Step):
    """A reduced part: from a model, its interfaces and a number of normal modes, or from a basis of a component."""

    gives = "superelement"
    model: Name | None = key("The model, if there are several.", None)
    interfaces: Named[InterfaceSpec] = key("Interfaces by name.", {})
    normal_modes: CountOrAll = key("How many of the lowest normal modes to keep, or all.", None)
    basis: Name | None = key("A basis step on a component, in place of the other keys.", None)

    def check(self) -> None:
        if self.one_of("normal_modes", "basis") == "basis":
            self.refuse("with a basis, whose component has it", "model", "interfaces")
        else:
            self.one_of("interfaces")

    def plan(self, name: str, scope: "Scope") -> Work:
        if self.basis is None:
            subject = component_of(name, scope.model(self.model, self.place("model")), self.interfaces)
            subject.require_mass(self.place())
            return subject, lambda: superelement(sound(subject.component), self.normal_modes)
        basis = scope.step(self.basis, self.place(), lambda plan: plan.step.gives == "basis", "a basis step")
        component = basis.subject.component
        if component is None:
            raise self.fault("basis", "this basis has no interfaces; compute its vectors on a component step")
        return basis.subject, lambda: Superelement.of(component, basis.result.sources)

    def listings(self, name: str, result: Any) -> list[Listing]:
        health = result.health()
        rows = (
            ("unknowns of the part", str(result.component.holding().space.size)),
            ("vectors in the basis", str(result.size)),
            *(
                (f"mass kept along {axis}", percent(share, 1e-4))
                for axis, share in zip("xyz", health.mass_kept, strict=True)
            ),
            ("rigid-body modes free of strain", f"{health.rigid_motions_kept} of {health.rigid_motions}"),
        )
        return [Listing(f"Step {name}: superelement", ("Measure", "Value"), rows)]
