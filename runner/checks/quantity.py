"""What every quantity has."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar

from numpy.typing import ArrayLike

from fem.arrays import Array
from runner.case.spec import Spec, key
from runner.case.values import Name
from runner.digits import shortest
from runner.steps.step import Plan

if TYPE_CHECKING:
    from runner.building.scope import Scope


@dataclass(frozen=True, eq=False)
class Reading:
    """One value for each label, computed on demand.

    `points` are where they lie on a line. Readings with one `sign_key` come from one mode, whose sign is arbitrary.
    `curve` gives the frequencies of a harmonic step and the complex amplitudes there.
    """

    labels: Sequence[str]
    values: Callable[[], ArrayLike]
    unit: str = ""
    points: Array | None = None
    sign_key: Hashable = None
    curve: Callable[[], tuple[Array, Array]] | None = None


class Quantity(Spec):
    """`reads` lists what a step must give, and `needs` says so in words."""

    reads: ClassVar[tuple[str, ...]] = ()
    needs: ClassVar[str] = ""
    quantity: Name = key("What is checked.")
    step: Name | None = key("The step to read, if several suit.", None)

    def suits(self, plan: Plan) -> bool:
        """Whether the step is a candidate when none is named."""
        return plan.step.gives in self.reads

    def reading(self, plan: Plan, scope: "Scope") -> Reading:
        raise NotImplementedError

    def planned(self, scope: "Scope") -> tuple[Plan | None, Reading]:
        narrowed = self.step is None and any(each and self.suits(each) for each in scope.steps.values())
        suits = self.suits if narrowed else lambda plan: plan.step.gives in self.reads
        plan = scope.step(self.step, self.place(), suits, self.needs)
        return plan, self.reading(plan, scope)


def point_label(point: ArrayLike, extent: float) -> str:
    coordinates: Sequence[float] = point  # type: ignore[assignment]
    return "(" + ", ".join(shortest(each if abs(each) > 1e-12 * extent else 0, 5) for each in coordinates) + ")"
