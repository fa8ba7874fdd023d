"""Quantities that are linear in a response, and the choice of one of its states."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Annotated, Any, ClassVar

import numpy as np

from fem import FemError
from fem.arrays import Array
from runner.case.axes import Component
from runner.case.spec import Spec, key
from runner.case.values import Name, NotNegative, choice
from runner.checks.mode_choice import ModeChoice, mode_label, rank_of
from runner.checks.quantity import Quantity, Reading
from runner.digits import shortest
from runner.steps.step import Plan

if TYPE_CHECKING:
    from runner.building.scope import Scope

_PARTS: dict[str, Callable[[Array], Array]] = {
    "real": np.real,
    "imaginary": np.imag,
    "modulus": np.abs,
    "phase": lambda values: np.degrees(np.angle(values)),
}
_STATE_KEYS = {"modes": ("mode",), "vectors": ("mode", "source"), "harmonic": ("frequency", "part")}

# A quantity's values (labels, states) on all the columns of a result.
Evaluate = Callable[[Any], Array]


class Unknown(Spec):
    """The unknown whose unit displacement, force or acceleration gives a static mode."""

    node: Name | None = key("Its node, unless the nodes act together.", None)
    component: Component = key("Its component.")


class ResponseValue(Quantity):
    reads: ClassVar[tuple[str, ...]] = ("static", "modes", "vectors", "harmonic", "spectrum")
    needs = "a static, modal, static_modes, harmonic or spectrum step"
    mode: ModeChoice | None = key("For modes and static modes: the number of one, or a shape to look for.", None)
    source: Unknown | None = key("For static modes: the unknown that gives the mode, in place of its number.", None)
    frequency: NotNegative | None = key("For a harmonic step: one of its frequencies, if it has several.", None)
    part: Annotated[str, choice(*_PARTS)] | None = key("For a harmonic step: which part. A phase is in degrees.", None)

    def suits(self, plan: Plan) -> bool:
        given, own = self.given("mode", "source", "frequency", "part"), _STATE_KEYS.get(plan.step.gives, ())
        return super().suits(plan) and set(given) <= set(own) and bool(given) == bool(own)

    def of_state(
        self, plan: Plan, scope: "Scope", labels: Sequence[str], evaluate: Evaluate, points: Array | None = None
    ) -> Reading:
        gives = plan.step.gives
        self.refuse(
            f"for a {plan.step.type} step", *({"mode", "source", "frequency", "part"} - set(_STATE_KEYS.get(gives, ())))
        )
        if gives == "spectrum":
            return Reading(labels, lambda: plan.result.combine(evaluate(plan.result)), points=points)
        if gives == "harmonic":
            return self._harmonic(plan, plan.step.known_frequencies(), labels, evaluate, points)
        state, column = self._state(plan, scope)
        return Reading(
            [f"{label}, {state}".removesuffix(", ") for label in labels],
            lambda: evaluate(plan.result)[:, column()],
            points=points,
            sign_key=(plan.name, state) if plan.step.has_arbitrary_signs else None,
        )

    def _state(self, plan: Plan, scope: "Scope") -> tuple[str, Callable[[], int]]:
        if plan.step.gives == "static":
            return "", lambda: 0
        self.one_of(*_STATE_KEYS[plan.step.gives])
        if self.source is not None:
            node = -1 if self.source.node is None else plan.subject.select.node(self.source.node)
            unknown = (node, self.source.component)
            return f"unit {self.source.component} of {self.source.node or 'all'}", lambda: _source_column(plan, unknown)
        assert self.mode is not None
        if plan.step.gives != "modes" and not isinstance(self.mode, int):
            raise self.fault("mode", "a static mode is chosen by its number, or with `source`")
        rank = rank_of(self.mode, plan, scope, self.place("mode"))
        return mode_label(self.mode), lambda: plan.result.column(rank())

    def _harmonic(
        self, plan: Plan, known: Array, labels: Sequence[str], evaluate: Evaluate, points: Array | None
    ) -> Reading:
        if self.part is None:
            raise self.fault(None, f"a harmonic value is complex; add `part:`, one of {', '.join(_PARTS)}")
        if self.frequency is None and len(known) > 1:
            raise self.fault(None, f"step {plan.name} has several frequencies; choose one with `frequency:`")
        column = int(np.argmin(np.abs(known - (self.frequency or 0))))
        if self.frequency is not None and abs(known[column] - self.frequency) > 1e-9 * self.frequency:
            raise self.fault(
                "frequency", f"step {plan.name} does not compute it (the nearest is {known[column]:.10g}); add it there"
            )
        part = _PARTS[self.part]
        return Reading(
            [f"{label}, {shortest(known[column])} Hz, {self.part}" for label in labels],
            lambda: part(evaluate(plan.result)[:, column]),
            "degrees" * (self.part == "phase"),
            points,
            curve=(lambda: (known, evaluate(plan.result)[0])) if len(known) > 1 and points is None else None,
        )


def _source_column(plan: Plan, unknown: tuple[int, str]) -> int:
    sources = getattr(plan.result, "sources", ())
    if unknown not in sources:
        raise FemError(f"step {plan.name} has no static mode for this source; check its nodes and components")
    return int(sources.index(unknown))
