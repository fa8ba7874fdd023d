"""The plate in OpenSeesPy, with ShellDKGQ. Run as a script, it prints the frequencies."""

import math
import sys

from benchmarks import grid


def frequencies(nx: int, ny: int, rise: float) -> list[float]:
    import openseespy.opensees as ops

    ops.model("basic", "-ndm", 3, "-ndf", 6)
    for number, x, y, z, on_edge in grid.nodes(nx, ny, rise):
        ops.node(number, x, y, z)
        if on_edge:
            ops.fix(number, 1, 1, 1, 0, 0, 0)
    ops.section("ElasticMembranePlateSection", 1, 2.1e11, 0.3, 0.01, 7800.0)
    for cell in grid.cells(nx, ny):
        ops.element("ShellDKGQ", *cell, 1)
    return [math.sqrt(value) / (2 * math.pi) for value in ops.eigen(20)]


if __name__ == "__main__":
    print(*frequencies(int(sys.argv[1]), int(sys.argv[2]), float(sys.argv[3])))
