"""From a case's tables to verdicts."""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from fem.arrays import Array
from runner import limits, outcomes
from runner.building.scope import Scope
from runner.case.formulas import Formula
from runner.checks.quantity import Reading
from runner.checks.tables import Row, Table
from runner.steps.step import Plan


@dataclass(frozen=True, eq=False)
class PlannedRow:
    """A row with its final labels. `reference` holds the values, or reads them from another step."""

    table: outcomes.Table
    row: Row
    plan: Plan | None
    reading: Reading
    reference: Array | Reading

    def references(self) -> Array:
        return _values(self.reference) if isinstance(self.reference, Reading) else self.reference

    def rules(self, references: Array) -> list[tuple[str, float]]:
        """Along a line, a reference that is round-off beside the others is zero."""
        zero, criterion = np.abs(references) <= 1e-12 * np.abs(references).max(), self.row.criterion
        return [criterion.tolerance.rule(bool(each), criterion.place("reference")) for each in zero]


def _values(reading: Reading) -> Array:
    return np.array(reading.values(), dtype=float).reshape(len(reading.labels))


def plan_rows(scope: Scope, tables: Sequence[Table] | None = None) -> list[PlannedRow]:
    """Every row, checked as far as is possible without solving. Raises all the faults of the case."""
    planned: list[PlannedRow] = []
    seen: Counter[tuple[str, str]] = Counter()
    total = 0
    for table in scope.case.tables if tables is None else tables:
        rows = []
        for row in table.rows:
            with scope.faults.gathering(row.quantity.place()):
                rows.append(_plan_row(table, row, scope))
                total += len(rows[-1].reading.labels)
            if total > limits.CHECKS:
                raise row.quantity.fault(None, f"the case has more than the limit of {limits.CHECKS:,} checks")
        units = {each.reading.unit for each in rows}
        heading = outcomes.Table(table.number, table.title, table.kind, units.pop() if len(units) == 1 else "")
        several_steps = len({each.plan for each in rows if each.plan}) > 1
        for each in rows:
            labels = [_unique(table.title, label, seen) for label in _labels(each, several_steps)]
            planned.append(replace(each, table=heading, reading=replace(each.reading, labels=labels)))
    scope.faults.raise_any()
    return planned


def _plan_row(table: Table, row: Row, scope: Scope) -> PlannedRow:
    plan, reading = row.quantity.planned(scope)
    heading = outcomes.Table(table.number, table.title)
    if isinstance(row.reference, Formula):
        points = reading.points
        references = row.reference(_=np.zeros(1)) if points is None else row.reference.at(points)
        planned = PlannedRow(heading, row, plan, reading, references)
        planned.rules(references)
        return planned
    source, other = row.reference.planned(scope)
    own, theirs = (each.model_dump(exclude={"step"}, warnings=False) for each in (row.quantity, row.reference))
    if source is plan and list(other.labels) == list(reading.labels) and str(own).lower() == str(theirs).lower():
        raise row.criterion.fault(
            "reference", "the value is compared with itself, which cannot fail; name another step"
        )
    if len(other.labels) != len(reading.labels):
        raise row.criterion.fault("reference", "the reference must have as many points as the row")
    return PlannedRow(heading, row, plan, reading, other)


def _labels(row: PlannedRow, several_steps: bool) -> list[str]:
    given, own = row.row.criterion.label, row.reading.labels
    if given is not None:
        return [given] if row.reading.points is None else [f"{given}: {each}" for each in own]
    return [f"{row.plan.name}: {each}" if several_steps and row.plan else each for each in own]


def _unique(title: str, label: str, seen: Counter[tuple[str, str]]) -> str:
    """Baselines and result files know a check by its table's title and its label."""
    seen[title, label] += 1
    return label if seen[title, label] == 1 else _unique(title, f"{label} ({seen[title, label]})", seen)


def computed(row: PlannedRow) -> Array:
    return _values(row.reading)


def judge(
    rows: Sequence[PlannedRow], scope: Scope, read: Callable[[PlannedRow], Array] = computed
) -> list[outcomes.Check]:
    """`read` gives a row's values. A mode's sign is matched to the references once in each table."""
    found = []
    agreement: dict[Hashable, float] = defaultdict(float)
    for row in rows:
        with scope.faults.gathering(row.row.quantity.place()):
            references, values = row.references(), read(row)
            rules = row.rules(references)
            found.append((row, references, values, rules))
            sizes = [
                abs(each) if rule == "relative" else max(abs(each), limit)
                for each, (rule, limit) in zip(references, rules, strict=True)
            ]
            agreement[_sign_key(row)] += float(np.sum(np.sign(values) * references / sizes))
    scope.faults.raise_any()
    checks = []
    for row, references, values, rules in found:
        if row.reading.sign_key is not None and agreement[_sign_key(row)] < 0:
            values = 0.0 - values
        if row.reading.unit == "degrees":
            with np.errstate(invalid="ignore"):
                values = values - 360 * np.round((values - references) / 360)
        points = row.reading.points
        positions = [None] * len(values) if points is None else np.linalg.norm(points - points[0], axis=1).tolist()
        checks += [
            outcomes.Check(
                row.table, label, float(reference), float(value), *rule, isinstance(row.reference, Reading), position
            )
            for label, reference, value, rule, position in zip(
                row.reading.labels, references, values, rules, positions, strict=True
            )
        ]
    return checks


def _sign_key(row: PlannedRow) -> Hashable:
    return row.table.number, row.reading.sign_key, getattr(row.reference, "sign_key", None)
