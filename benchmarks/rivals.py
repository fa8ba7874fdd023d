"""vcase against CalculiX and OpenSeesPy, on the same meshes."""

import json
import shutil
import sys
from importlib.util import find_spec
from pathlib import Path

from benchmarks import calculix
from benchmarks.measure import VCASE, measure, measured, plate_command, print_header, print_row

# Divisions, rise, and the least speed-up over CalculiX that is required.
MESHES = ((40, 30, 0.0, 2), (100, 75, 0.0, 6), (200, 150, 0.0, 10), (100, 75, 0.2, None))
OPENSEES_CAP = 120
AGREEMENT = 0.03


def _difference(ours: list[float], theirs: list[float]) -> float:
    return max((other / own - 1 for own, other in zip(ours, theirs, strict=True)), key=abs)


def compare(folder: Path) -> list[str]:
    """Prints the table, and returns the requirements that are missed."""
    if shutil.which("ccx") is None:
        raise SystemExit("the benchmark needs CalculiX: install the package calculix-ccx")
    root = Path(__file__).resolve().parents[1]
    print_header("mesh", "vcase", "CalculiX", "ratio", "largest difference", "OpenSeesPy", "largest difference")
    missed, yardstick = [], 0.0
    for nx, ny, rise, required in MESHES:
        name = f"{nx}x{ny}{', curved' * bool(rise)}"
        own = measured(plate_command(nx, ny, rise), folder, repeats=5)
        report = json.loads(measured([*plate_command(nx, ny, rise), "-v", "--format", "json"], folder).output)
        ours = [float(row[1]) for row in report["cases"][0]["listings"][0]["rows"][:20]]
        rival, theirs = calculix.run(nx, ny, rise, folder, repeats=5 if nx < 50 else 1)
        ratio, differences, yardstick = (
            rival.seconds / own.seconds,
            [_difference(ours, theirs)],
            yardstick or rival.seconds,
        )
        third = ["not installed", ""]
        if find_spec("openseespy"):
            command = [sys.executable, "-m", "benchmarks.opensees", str(nx), str(ny), str(rise)]
            third = [f"over {OPENSEES_CAP} s", ""]
            if other := measure(command, folder, cap=OPENSEES_CAP):
                differences.append(_difference(ours, [float(each) for each in other.output.split()[:20]]))
                third = [str(other), f"{differences[1]:+.2%}"]
        print_row(name, own, rival, f"{ratio:.1f}", f"{differences[0]:+.2%}", *third)
        missed += [f"{name}: {ratio:.1f} times CalculiX, below {required}"] * (ratio < (required or 0))
        missed += [f"{name}: the frequencies differ by over {AGREEMENT:.0%}"] * (max(map(abs, differences)) > AGREEMENT)
        missed += [f"{name}: over 1.2 GB"] * (nx == 200 and own.gigabytes > 1.2)
    mission = measured([VCASE, "run", str(root / "cases"), "--tag", "mission"], folder, repeats=5)
    print(
        f"\nThe 16 mission cases: {mission.seconds:.2f} s, {mission.seconds / yardstick:.1f} times CalculiX on 40x30."
    )
    return missed + ["the mission cases take over 3 times CalculiX on 40x30"] * (mission.seconds > 3 * yardstick)
