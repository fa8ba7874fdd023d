"""The files of `--export`: a case's checks as CSV, and each step's results as VTU and CSV."""

import hashlib
import re
from collections.abc import Callable
from typing import Any

import numpy as np

from fem.arrays import Array
from fem.axes import COMPONENTS
from runner.building.faults import sound
from runner.building.scope import Scope
from runner.csv_tables import write_csv
from runner.outcomes import CaseOutcome
from runner.reports.vtu import vtu

# The nodal vectors of each kind of result, by name.
_FIELDS: dict[str, Callable[[Any], dict[str, Array]]] = {
    "static": lambda result: {"displacement": result.displacements[:, 0]},
    "spectrum": lambda result: {"peak_displacement": result.combine(result.displacements)},
    "modes": lambda result: {
        f"mode_{rank}": each for rank, each in zip(result.ranks, result.displacements.T, strict=True)
    },
    "vectors": lambda result: {f"mode_{rank}": each for rank, each in enumerate(result.displacements.T, 1)},
    "harmonic": lambda result: {
        f"{part}_{frequency:.10g}Hz": take(each)
        for frequency, each in zip(result.frequencies, result.displacements.T, strict=True)
        for part, take in (("real", np.real), ("imaginary", np.imag))
    },
}


def file_name(text: str) -> str:
    """A name that stays in its folder. Different texts give different names."""
    safe = re.sub(r"[^A-Za-z0-9_-]", "_", text)[:80]
    return safe if safe == text else f"{safe}.{hashlib.sha256(text.encode(errors='replace')).hexdigest()[:8]}"


def exports(scope: Scope, outcome: CaseOutcome) -> dict[str, bytes]:
    """Contents by file name."""
    header = ("table", "label", "reference", "computed", "error", "rule", "tolerance", "status")
    rows = (
        (*each.key, each.reference, each.computed, each.error, each.rule, each.tolerance, each.status)
        for each in outcome.checks
    )
    files = {"checks.csv": write_csv([header, *rows]).encode()}
    for name, planned in scope.steps.items() if outcome.values_from is None else ():
        plan, stem = sound(planned), file_name(name)
        if plan.step.gives in _FIELDS:
            files[f"{stem}.vtu"] = vtu(plan.subject.model, fields := _FIELDS[plan.step.gives](plan.result))
        if plan.step.gives == "modes":
            files[f"{stem}.modes.csv"] = _modes(plan.result)
        elif plan.step.gives in ("static", "spectrum"):
            files[f"{stem}.nodes.csv"] = _nodes(plan.subject.model, *fields.values())
    return files


def _modes(modes: Any) -> bytes:
    header = ["mode", "frequency", "modal_mass"] + [
        f"{name}_{axis}" for name in ("participation", "effective_mass") for axis in "xyz"
    ]
    values = np.column_stack(
        [modes.frequencies, modes.modal_masses, modes.participation_factors, modes.effective_masses]
    )
    return write_csv(
        [header, *([int(rank), *row] for rank, row in zip(modes.ranks, values.tolist(), strict=True))]
    ).encode()


def _nodes(model: Any, vector: Array) -> bytes:
    values = np.hstack([model.mesh.points, vector.reshape(-1, 6)]).tolist()
    rows = ([model.mesh.names_of_nodes[node], *values[node]] for node in model.active_nodes)
    return write_csv([("node", *"xyz", *COMPONENTS), *rows]).encode()
