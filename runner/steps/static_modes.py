"""`type: static_modes`."""

from typing import TYPE_CHECKING, Annotated, Any

from fem import Constraint, static_modes
from fem.analyses.static_modes import KINDS, rigid_pseudo_modes
from runner.case.axes import Components, Turns, matrix_of
from runner.case.spec import key
from runner.case.values import Flag, Name, Names, choice
from runner.outcomes import Listing
from runner.steps.step import Step, Work

if TYPE_CHECKING:
    from runner.building.scope import Scope


class StaticModesStep(Step):
    """Responses to unit displacements, forces or accelerations, numbered node by node, then by component."""

    gives = "vectors"
    model: Name | None = key("The model, if there are several.", None)
    kind: Annotated[str, choice(*KINDS)] = key("Unit displacement, unit force, or unit acceleration.", "constraint")
    nodes: Names = key("The nodes. Pseudo-modes without nodes accelerate the whole model.", ())
    components: Components = key("The components, or all.")
    together: Flag = key("One mode for each component, with all the nodes acting at once.", False)
    frame: Turns = key("Turns the axes of the components from the global ones.", ())

    def check(self) -> None:
        if self.kind != "pseudo":
            self.one_of("nodes")

    def plan(self, name: str, scope: "Scope") -> Work:
        subject, frame = scope.subject(self.model, self.place("model")), matrix_of(self.frame)
        if self.kind == "pseudo":
            subject.require_mass(self.place())
        if not self.nodes:
            return subject, lambda: rigid_pseudo_modes(subject.space, list(self.components), frame)
        where = Constraint(subject.select.region(self.nodes), self.components, frame)
        return subject, lambda: static_modes(subject.space, where, self.kind, together=self.together)

    def listings(self, name: str, result: Any) -> list[Listing]:
        names = result.space.model.mesh.names_of_nodes
        rows = tuple(
            (str(number), names[node] if node >= 0 else "all", component)
            for number, (node, component) in enumerate(result.sources, 1)
        )
        return [Listing(f"Step {name}: {self.kind} modes", ("Mode", "Node", "Component"), rows)]
