"""The pictures of a case. Users' text goes in the captions, never in a picture."""

from collections.abc import Iterator, Sequence

import numpy as np

from runner.building.scope import Scope
from runner.checks.judging import PlannedRow
from runner.digits import significant
from runner.outcomes import CaseOutcome, Check, Figure
from runner.reports.drawing import model_picture, motions_picture, new_figure, png

_MOST_MODES = 6
_MOST_OF_A_KIND = 12


def figures(scope: Scope, rows: Sequence[PlannedRow], outcome: CaseOutcome) -> tuple[Figure, ...]:
    with scope.faults.located(rows[0].row.quantity.place()):
        found = [*_models(rows), *_lines(rows, outcome.checks)]
        if outcome.values_from is None:
            found += [*_motions(rows), *_curves(rows)]
    return tuple(found)


def _models(rows: Sequence[PlannedRow]) -> Iterator[Figure]:
    """Models that would look the same share a picture."""
    names: dict[bytes, list[str]] = {}
    subjects = {row.plan.subject.model: row.plan.subject for row in rows[::-1] if row.plan}
    for model, subject in list(subjects.items())[::-1][:_MOST_OF_A_KIND]:
        names.setdefault(model_picture(model), []).append(subject.name)
    return (Figure(f"Mesh and supports: {', '.join(each)}", picture) for picture, each in names.items())


def _motions(rows: Sequence[PlannedRow]) -> Iterator[Figure]:
    """The shapes of each step, under the first table that reads it."""
    first_tables = {row.plan: row.table.number for row in rows[::-1] if row.plan}
    for plan, table in sorted(first_tables.items(), key=lambda item: item[1])[:_MOST_OF_A_KIND]:
        model = plan.subject.model
        if plan.step.gives == "static":
            picture = motions_picture(model, plan.result.displacements, [""])
            yield Figure(f"Deformed shape of step {plan.name}, magnified", picture, table)
        elif plan.step.gives == "modes":
            modes = plan.result
            shown = np.flatnonzero((modes.frequencies > 0) | (modes.frequencies[-1] == 0))[:_MOST_MODES]
            titles = [f"mode {modes.ranks[each]}, {significant(modes.frequencies[each], 5)} Hz" for each in shown]
            yield Figure(
                f"Modes of step {plan.name}", motions_picture(model, modes.displacements[:, shown], titles), table
            )


def _lines(rows: Sequence[PlannedRow], checks: Sequence[Check]) -> Iterator[Figure]:
    ends = np.cumsum([len(row.reading.labels) for row in rows])
    on_lines = [(row, end) for row, end in zip(rows, ends, strict=True) if row.reading.points is not None]
    for row, end in on_lines[:_MOST_OF_A_KIND]:
        own = checks[end - len(row.reading.labels) : end]
        positions, references, values = np.array([(each.position, each.reference, each.computed) for each in own]).T
        allowed = np.array([each.tolerance * (abs(each.reference) if each.rule == "relative" else 1) for each in own])
        figure = new_figure(5.0, 2.4)
        axes = figure.subplots()
        axes.fill_between(positions, references - allowed, references + allowed, color="#cfe0f3", label="tolerance")
        axes.plot(positions, references, color="#17549b", linewidth=1, label="reference")
        axes.plot(positions, values, "o", color="#b3201a", markersize=4, label="computed")
        axes.set_xlabel("distance along the line")
        axes.legend(frameon=False, fontsize=8)
        yield Figure(f"From {own[0].label}, to {own[-1].label}", png(figure), row.table.number)


def _curves(rows: Sequence[PlannedRow]) -> Iterator[Figure]:
    drawn: set[bytes] = set()
    for row in rows:
        if row.reading.curve is None or len(drawn) == _MOST_OF_A_KIND:
            continue
        frequencies, amplitudes = row.reading.curve()
        if amplitudes.tobytes() in drawn:
            continue
        drawn.add(amplitudes.tobytes())
        figure = new_figure(5.0, 3.4)
        top, bottom = figure.subplots(2, sharex=True, height_ratios=[2, 1])
        top.plot(frequencies, np.abs(amplitudes), ".-", color="#17549b")
        top.set(ylabel="modulus", yscale="log" if amplitudes.all() else "linear")
        bottom.plot(frequencies, np.degrees(np.angle(amplitudes)), ".-", color="#17549b")
        bottom.set(xlabel="frequency (Hz)", ylabel="phase (degrees)")
        yield Figure(f"Response curve through {row.reading.labels[0]}", png(figure), row.table.number)
