"""The mesh of plate.yaml, numbered from 1, for the other solvers."""

from collections.abc import Iterator


def nodes(nx: int, ny: int, rise: float) -> Iterator[tuple[int, float, float, float, bool]]:
    """Number, coordinates, and whether the node is on the boundary."""
    for j in range(ny + 1):
        for i in range(nx + 1):
            x = 2 * i / nx
            yield 1 + i + j * (nx + 1), x, 1.5 * j / ny, rise * x * (2 - x), i in (0, nx) or j in (0, ny)


def cells(nx: int, ny: int) -> Iterator[tuple[int, int, int, int, int]]:
    for j in range(ny):
        for i in range(nx):
            first = 1 + i + j * (nx + 1)
            yield 1 + i + j * nx, first, first + 1, first + nx + 2, first + nx + 1
