"""The plate in CalculiX, with S4 shells."""

import re
from pathlib import Path

from benchmarks import grid
from benchmarks.measure import Measure, measured

_REST = """*MATERIAL, NAME=STEEL
*ELASTIC
2.1e11, 0.3
*DENSITY
7800
*SHELL SECTION, ELSET=PLATE, MATERIAL=STEEL
0.01
*BOUNDARY
EDGE, 1, 3
*STEP
*FREQUENCY
20
*END STEP
"""


def run(nx: int, ny: int, rise: float, folder: Path, repeats: int) -> tuple[Measure, list[float]]:
    """Writing the input is not timed, and no mode shape is asked for."""
    nodes = list(grid.nodes(nx, ny, rise))
    lines = ["*NODE", *(f"{number}, {x:.12f}, {y:.12f}, {z:.12f}" for number, x, y, z, _ in nodes)]
    lines += ["*ELEMENT, TYPE=S4, ELSET=PLATE", *(", ".join(map(str, cell)) for cell in grid.cells(nx, ny))]
    lines += ["*NSET, NSET=EDGE", *(f"{node[0]}," for node in nodes if node[4]), _REST]
    (folder / "plate.inp").write_text("\n".join(lines))
    result = measured(["ccx", "plate"], folder, repeats)
    rows = re.findall(r"(?m)^\s+\d+\s+\S+E\S+\s+\S+\s+(\S+)\s+\S+\s*$", (folder / "plate.dat").read_text())
    return result, [float(each) for each in rows[:20]]
