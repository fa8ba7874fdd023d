"""`type: interface_modes`."""

from typing import TYPE_CHECKING, Any

from fem.substructures.interface_modes import interface_modes
from runner.building.faults import chosen_name, sound
from runner.case.spec import key
from runner.case.values import Count, Name, Names
from runner.outcomes import Listing
from runner.steps.component import ComponentStep
from runner.steps.step import Step, Work

if TYPE_CHECKING:
    from runner.building.scope import Scope


class InterfaceModesStep(Step):
    """The static vectors that move the interfaces of a component."""

    gives = "vectors"
    has_arbitrary_signs = True
    model: Name | None = key("The component step, if there are several.", None)
    interfaces: Names = key("Which of its interfaces; by default all.", ())
    count: Count | None = key("Interface modes for each; by default as the interface says.", None)

    def plan(self, name: str, scope: "Scope") -> Work:
        plan = scope.step(
            self.model, self.place(), lambda plan: isinstance(plan.step, ComponentStep), "a component step"
        )
        component = sound(plan.subject.component)
        known = component.interfaces
        names = [chosen_name(known, each, "interface", self.place()) for each in self.interfaces] or list(known)
        if all(known[each].type == "free" for each in names):
            raise self.fault("interfaces", "a free interface has no static vectors; remove this step")
        return plan.subject, lambda: interface_modes(
            component, {each: self.count or known[each].modes for each in names}
        )

    def listings(self, name: str, result: Any) -> list[Listing]:
        return [Listing(f"Step {name}: {len(result.owners)} interface vectors")]
