"""What every step has."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar

from fem import Basis
from fem.arrays import Array
from fem.spaces import Space
from runner.building.faults import Faults
from runner.building.subject import Subject
from runner.case.spec import Spec, key
from runner.case.tree import place_of
from runner.case.values import Name
from runner.outcomes import Listing

if TYPE_CHECKING:
    from runner.building.scope import Scope

Work = tuple[Subject, Callable[[], Any]]


class Step(Spec):
    """`gives` says what checks and later steps can read from the result; `is_model`, that `model:` can name it."""

    gives: ClassVar[str] = ""
    is_model: ClassVar[bool] = False
    has_arbitrary_signs: ClassVar[bool] = False
    type: Name = key("The kind of step.")

    def plan(self, name: str, scope: "Scope") -> Work:
        """Check all that needs no solving. Returns what the result lies on, and the function that computes it."""
        raise NotImplementedError

    def planned(self, name: str, scope: "Scope") -> "Plan":
        return Plan(name, self, *self.plan(name, scope), scope.faults)

    def known_ranks(self) -> Sequence[int] | None:
        """The numbers of the modes that the step will have, if they are known before it runs."""
        return None

    def known_frequencies(self) -> Array:
        """Those of a harmonic result."""
        raise NotImplementedError

    def adds_supports(self) -> bool:
        """Whether the result may hold unknowns that the model leaves free."""
        return self.gives == "vectors"

    def listings(self, name: str, result: Any) -> list[Listing]:
        """The step's own tables, for -v."""
        return []

    def remarks(self, name: str, result: Any) -> list[str]:
        """Lines that every report shows."""
        return []


@dataclass(eq=False)
class Plan:
    """A step that runs when its `result` is first read."""

    name: str
    step: Step
    subject: Subject
    run: Callable[[], Any]
    faults: Faults = field(repr=False)

    @cached_property
    def result(self) -> Any:
        with self.faults.located(place_of(self.name, self.step.place())):
            return self.run()

    @property
    def has_vectors(self) -> bool:
        return self.step.gives in ("modes", "static", "vectors", "harmonic")


class Analysis(Step):
    """A step that runs on a model, or on a basis of it."""

    model: Name | None = key("A model, or a component, assembly or enrichment step, if there are several.", None)
    basis: Name | None = key("A basis step, or any step with vectors, to run on instead of all the unknowns.", None)

    def space(self, scope: "Scope") -> tuple[Subject, Callable[[], Space]]:
        if self.basis is None:
            subject = scope.subject(self.model, self.place("model"))
            return subject, lambda: subject.space
        source = scope.step(
            self.basis, self.place(), lambda plan: plan.has_vectors or plan.step.gives == "basis", "a step with vectors"
        )
        subject = source.subject if self.model is None else scope.subject(self.model, self.place("model"))
        if source.step.gives != "basis":
            return subject, lambda: Basis(subject.space, [source.result])
        if subject is source.subject:
            return subject, lambda: source.result
        return subject, lambda: Basis(subject.space, source.result.sources)
