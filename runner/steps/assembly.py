"""`type: assembly`."""

import warnings
from typing import TYPE_CHECKING, Any

import numpy as np

from fem import Component, FemWarning, Link, Placement
from fem.substructures.assembly import Assembly, Layout
from runner.building.faults import chosen_name, sound
from runner.building.selection import Selector
from runner.building.subject import Subject
from runner.case.axes import Turns, matrix_of
from runner.case.spec import Spec, key
from runner.case.values import Name, Named, Point, Positive, Several
from runner.outcomes import Listing
from runner.steps.step import Step, Work

if TYPE_CHECKING:
    from runner.building.scope import Scope


class PartSpec(Spec):
    """A superelement, turned about the origin and then moved."""

    step: Name | None = key("The superelement step, if there are several.", None)
    rotate: Turns = key("Turns the part.", ())
    translate: Point = key("Moves the part.", (0.0, 0.0, 0.0))


class LinkSpec(Spec):
    """Makes the slave interface follow the master."""

    master: Name = key("An interface, as part.interface.")
    slave: Name = key("An interface, as part.interface.")
    tolerance: Positive | None = key("The largest distance allowed between them, as along a curve.", None)


class AssemblyStep(Step):
    """Linked superelements. Later steps name it as their model."""

    is_model = True
    parts: Named[PartSpec] = key("Parts by name. One superelement can serve several.")
    links: Several[LinkSpec] = key("Pairs of interfaces that coincide.")

    def check(self) -> None:
        if not self.parts:
            raise self.fault("parts", "an assembly needs a part")

    def plan(self, name: str, scope: "Scope") -> Work:
        plans = {
            str(part): scope.step(
                sound(spec).step, spec.place(), lambda plan: plan.step.gives == "superelement", "a superelement step"
            )
            for part, spec in self.parts.items()
        }
        parts: dict[str, tuple[Component, Placement]] = {
            part: (sound(plan.subject.component), Placement(matrix_of(spec.rotate), np.array(spec.translate)))
            for (part, plan), spec in zip(plans.items(), self.parts.values(), strict=True)
        }
        sides = {
            f"{part}.{each}": (part, each) for part, (component, _) in parts.items() for each in component.interfaces
        }
        links = []
        for link in self.links:
            master, slave = (
                sides[chosen_name(sides, each, "interface", link.place())] for each in (link.master, link.slave)
            )
            links.append(Link(master, slave, link.tolerance))
        with scope.faults.located(self.place("links")):
            layout = Layout(parts, links)
            linked = {side[0] for each in links for side in (each.master, each.slave)}
            for part in (part for part in parts if part not in linked):
                warnings.warn(
                    f"part {part} is linked to no other; add a link if it should be", FemWarning, stacklevel=1
                )
        without_density = tuple(each for plan in plans.values() for each in plan.subject.without_density)
        subject = Subject(
            str(name),
            layout.model,
            Selector(layout.model.mesh),
            lambda: Assembly(layout, {part: plan.result for part, plan in plans.items()}),
            without_density,
            layout=layout,
        )
        return subject, lambda: subject.space

    def listings(self, name: str, result: Any) -> list[Listing]:
        return [Listing(f"Step {name}: {result.parent.size} coordinates in the parts, {result.size} once linked")]
