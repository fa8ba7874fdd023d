"""The cost of a case with very many entries of one kind, against that of the plain plate."""

import json
from math import isqrt
from pathlib import Path
from typing import Any

from benchmarks.measure import VCASE, measured, print_header, print_row

_KINDS = {
    "plain": "the plate under its weight",
    "loads": "a load for every two cells",
    "relation": "a relation among all the free nodes",
    "groups": "a group by `where` for every two cells",
    "properties": "a thickness for each cell",
}
_SIZES = (4_000, 40_000)
_TARGET = 2.5


def _case(kind: str, side: int) -> dict[str, Any]:
    count = side**2
    mesh: dict[str, Any] = {"rectangle": {"size": [side, side], "divisions": [side, side]}}
    shells: list[Any] = [{"cells": "all", "element": "DKT", "thickness": 0.1}]
    constraints: list[Any] = [{"nodes": "x_min", "fix": "all"}]
    loads: list[Any] = [{"gravity": [0, 0, -10]}]
    if kind == "loads":
        loads = [{"nodes": f"N{number}", "force": {"FZ": -1}} for number in range(1, count, 2)]
    if kind == "relation":
        free = [number + 1 for number in range((side + 1) ** 2) if number % (side + 1)]
        constraints.append({"relation": [{"node": f"N{number}", "component": "DZ", "factor": 1} for number in free]})
    if kind == "groups":
        places = [divmod(number, side) for number in range(0, count, 2)]
        mesh["groups"] = {f"at_{i}_{j}": {"where": f"x == {i} and y == {j}"} for i, j in places}
    if kind == "properties":
        shells = [
            shells[0] | {"cells": f"M{number + 1}", "thickness": 0.2 - 0.1 * number / count} for number in range(count)
        ]
    return {
        "format": 1,
        "id": kind,
        "materials": {"steel": {"young": 2.1e11, "poisson": 0.3, "density": 7800}},
        "meshes": {"plate": mesh},
        "models": {"plate": {"shells": shells, "constraints": constraints}},
        "steps": {"load": {"type": "static", "loads": loads}},
        "checks": [{"quantity": "displacement", "node": "N2", "component": "DZ", "reference": 1, "tolerance": "1%"}],
    }


def growth(folder: Path) -> list[str]:
    """Prints the table, and returns the targets that are missed."""
    print_header("case", *(heading for size in _SIZES for heading in (f"{size:,} cells", "ratio")))
    missed = []
    plain: dict[int, float] = {}
    for kind, description in _KINDS.items():
        cells = []
        for size in _SIZES:
            (folder / "entries.yaml").write_text(json.dumps(_case(kind, isqrt(size))))
            seconds = measured([VCASE, "run", "entries.yaml"], folder).seconds
            ratio = seconds / plain.setdefault(size, seconds)
            cells += [f"{seconds:.2f} s", f"{ratio:.1f}"]
            if ratio > _TARGET:
                missed.append(f"{description}, on {size:,} cells: {ratio:.1f} times the plain plate")
        print_row(description, *cells)
    return missed
