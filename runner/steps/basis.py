"""`type: basis`."""

from typing import TYPE_CHECKING, Annotated, Any

import numpy as np

from fem import Basis
from fem.arrays import Array
from runner.case.spec import Spec, key
from runner.case.tree import Map, Node, Seq, Text, placed
from runner.case.values import OR_SCALAR, Count, Name, Several
from runner.outcomes import Listing
from runner.steps.step import Step, Work

if TYPE_CHECKING:
    from runner.building.scope import Scope


class Vectors(Spec):
    """Vectors of an earlier step. Its name alone takes them all."""

    step: Name = key("The step.")
    modes: Several[Count] = key("How many to take from the first, or a list of mode numbers.", ())

    @classmethod
    def longhand(cls, node: Node) -> Node:
        return placed(Map(step=node), node.place) if isinstance(node, Text) else node

    def columns(self, result: Any) -> Array:
        if isinstance(self.written.get("modes"), Seq):
            return np.array([result.column(rank) for rank in self.modes])
        count = result.displacements.shape[1]
        if self.modes and self.modes[0] > count:
            raise self.fault("modes", f"step {self.step} has only {count} vectors; take fewer, or compute more")
        return np.arange(self.modes[0] if self.modes else count)


class BasisStep(Step):
    """Joins the vectors of earlier steps, for other steps to run on."""

    gives = "basis"
    model: Name | None = key("The model to project, if the vectors come from several.", None)
    vectors: Several[Annotated[Vectors, OR_SCALAR]] = key("Where the vectors come from.")

    def plan(self, name: str, scope: "Scope") -> Work:
        sources = [
            scope.step(each.step, each.place(), lambda plan: plan.has_vectors, "a step with vectors")
            for each in self.vectors
        ]
        subject = sources[0].subject if self.model is None else scope.subject(self.model, self.place("model"))
        if self.model is None and any(plan.subject is not subject for plan in sources):
            raise self.fault("vectors", "the vectors come from several models; say with `model:` which to project")
        pairs = list(zip(self.vectors, sources, strict=True))
        return subject, lambda: Basis(subject.space, [(plan.result, each.columns(plan.result)) for each, plan in pairs])

    def listings(self, name: str, result: Any) -> list[Listing]:
        return [Listing(f"Step {name}: {result.size} independent vectors out of {result.offered}")]
