"""Running one case."""

import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace

from runner import limits
from runner.building.faults import sound
from runner.building.scope import Scope
from runner.case.case import read_case
from runner.case.source import Source
from runner.checks.judging import PlannedRow, judge, plan_rows
from runner.errors import CaseError, Place, Problem, internal_error
from runner.outcomes import CaseOutcome
from runner.studies.external import ExternalValues

# Called as each step starts, with its name, its index and the number of steps.
Progress = Callable[[str, int, int], None]


@dataclass(frozen=True)
class Options:
    """What to compute. With `external`, values are read from it, and steps run only if a reference needs them."""

    overrides: Mapping[str, str] = field(default_factory=dict)
    max_unknowns: int = limits.UNKNOWNS
    listings: bool = False
    figures: bool = False
    exports: bool = False
    external: ExternalValues | None = None


def prepare(source: Source, options: Options) -> tuple[Scope, list[PlannedRow]]:
    """Everything short of solving. Raises all the faults found."""
    scope = Scope(read_case(source, options.overrides), options.max_unknowns)
    return scope, plan_rows(scope)


def failure(source: Source, *problems: Problem) -> CaseOutcome:
    title, tags = source.header.title, source.header.tags
    return CaseOutcome(source.name, source.path, title, tags=tags, problems=source.with_lines(problems))


def execute(source: Source, options: Options, progress: Progress = lambda *_: None) -> CaseOutcome:
    """Never raises, but for an interrupt: a fault is the case's outcome."""
    start = time.perf_counter()
    try:
        outcome = _execute(source, options, progress)
    except CaseError as error:
        outcome = failure(source, *error.problems)
    except Exception as error:
        outcome = failure(source, Problem(Place(), internal_error(error)))
    return replace(outcome, seconds=time.perf_counter() - start)


def _execute(source: Source, options: Options, progress: Progress) -> CaseOutcome:
    scope, rows = prepare(source, options)
    outline = sound(scope.case.outline)
    outcome = CaseOutcome(
        outline.id, source.path, outline.title, outline.source, outline.notes, outline.tags, overrides=options.overrides
    )
    if options.external is not None:
        checks = judge(rows, scope, options.external.reader(outline.id, rows))
        outcome = replace(outcome, checks=tuple(checks), values_from=options.external.name)
    else:
        outcome = _solved(outcome, scope, rows, options, progress)
    if options.figures:
        from runner.reports.figures import figures

        outcome = replace(outcome, figures=figures(scope, rows, outcome))
    if options.exports:
        from runner.reports.exports import exports

        outcome = replace(outcome, exports=exports(scope, outcome))
    return replace(outcome, warnings=source.with_lines(tuple(scope.faults.warnings)))


def _solved(
    outcome: CaseOutcome, scope: Scope, rows: list[PlannedRow], options: Options, progress: Progress
) -> CaseOutcome:
    remarks, listings = [], []
    for index, (name, planned) in enumerate(scope.steps.items()):
        progress(str(name), index, len(scope.steps))
        plan = sound(planned)
        result = plan.result
        with scope.faults.located(plan.step.place()):
            remarks += plan.step.remarks(name, result)
            listings += plan.step.listings(name, result) if options.listings else []
    return replace(outcome, checks=tuple(judge(rows, scope)), remarks=tuple(remarks), listings=tuple(listings))
