"""`type: component`."""

from dataclasses import replace
from typing import TYPE_CHECKING, Annotated

from fem import Component, Interface
from fem.substructures.component import INTERFACE_TYPES
from runner.building.faults import sound
from runner.building.subject import Subject
from runner.case.spec import Spec, key
from runner.case.values import CountOrAll, Name, Named, Names, choice
from runner.steps.step import Step, Work

if TYPE_CHECKING:
    from runner.building.scope import Scope


class InterfaceSpec(Spec):
    """Where a part joins others."""

    nodes: Names = key("A line of nodes, or single nodes.")
    type: Annotated[str, choice(*INTERFACE_TYPES)] = key(
        "Held in the normal modes, or free in them with or without static vectors.", "craig_bampton"
    )
    modes: CountOrAll = key("How many interface modes stand for the static modes; by default all are kept.", None)

    def check(self) -> None:
        if self.type == "free":
            self.refuse("for a free interface", "modes")
        if self.modes == 0:
            raise self.fault("modes", "an interface needs at least one mode; for none, use `type: free`")


def component_of(name: str, subject: Subject, specs: Named[InterfaceSpec]) -> Subject:
    interfaces = {
        str(title): Interface(subject.select.region(sound(each).nodes), each.type, each.modes)
        for title, each in specs.items()
    }
    component = Component(subject.model, interfaces)
    return replace(subject, name=str(name), model=component.model, make_space=lambda: component, component=component)


class ComponentStep(Step):
    """A model with its interfaces. Steps that run on it hold its Craig-Bampton interfaces."""

    is_model = True
    model: Name | None = key("The model, if there are several.", None)
    interfaces: Named[InterfaceSpec] = key("Interfaces by name.")

    def plan(self, name: str, scope: "Scope") -> Work:
        subject = component_of(name, scope.model(self.model, self.place("model")), self.interfaces)
        return subject, lambda: subject.space
