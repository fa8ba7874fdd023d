"""`type: enrichment`."""

from dataclasses import replace
from functools import cache
from typing import TYPE_CHECKING, Annotated, Any

from fem import enrich
from runner import limits
from runner.case.spec import key
from runner.case.values import NOT_NEGATIVE, CountOrAll, Integer, Name, Positive, at_most
from runner.digits import significant
from runner.outcomes import Listing
from runner.steps.modal import Normalization, mode_table
from runner.steps.step import Step, Work

if TYPE_CHECKING:
    from runner.building.scope import Scope

_PASSES_TO_A_TARGET = 10


class EnrichmentStep(Step):
    """Improves the modes of an assembly from their residuals. As a model, it is the improved assembly."""

    gives = "modes"
    has_arbitrary_signs = True
    is_model = True
    modes: Name | None = key("The modal or enrichment step of an assembly, if there are several.", None)
    normal_modes: CountOrAll = key("Fixed-interface vectors added to each part in a pass; by default one a mode.", None)
    interface_modes: CountOrAll = key("Vectors added to each side of a link in a pass; by default one a mode.", None)
    passes: Annotated[Integer, NOT_NEGATIVE, at_most(limits.PASSES)] | None = key(
        "How many passes: 1 by default, or at most 10 with a target. 0 only computes the indicator.", None
    )
    target: Positive | None = key("Stops once every mode's error indicator is below this.", None)
    normalize: Normalization | None = key("By default as in the step that it improves.", None)

    def plan(self, name: str, scope: "Scope") -> Work:
        modes = scope.step(
            self.modes,
            self.place(),
            lambda plan: plan.step.gives == "modes" and plan.subject.layout is not None,
            "the modes of an assembly",
        )
        passes = self.passes if self.passes is not None else _PASSES_TO_A_TARGET if self.target else 1

        @cache
        def run() -> Any:
            normalize = self.normalize or getattr(modes.step, "normalize", None) or "mass"
            counts = {"normal_modes": self.normal_modes, "interface_modes": self.interface_modes}
            return enrich(modes.result, passes=passes, target=self.target, normalize=normalize, **counts)

        return replace(modes.subject, name=str(name), make_space=lambda: run().space), run

    def listings(self, name: str, result: Any) -> list[Listing]:
        rows = tuple(
            (str(number), str(rank), *map(_shown, parts), _shown(parts.sum()))
            for number, indicators in enumerate(result.indicators)
            for rank, parts in zip(result.ranks, indicators, strict=True)
        )
        header = ("Pass", "Mode", *result.space.elements, "Sum")
        return [mode_table(name, result), Listing(f"Step {name}: error indicator of each part", header, rows)]


def _shown(indicator: float) -> str:
    return f"{float(significant(indicator, 2)):.1e}" if indicator >= 1e-10 else "<1e-10"
