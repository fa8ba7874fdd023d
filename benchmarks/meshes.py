"""How the time to read, search and couple meshes grows with their size."""

import time
from collections.abc import Callable
from pathlib import Path

import numpy as np

import fem
from benchmarks import grid
from benchmarks.measure import print_header, print_row


def _plate(side: int) -> fem.Model:
    mesh = fem.rectangle([1, 1], [side, side])
    shells = fem.Shells(np.arange(mesh.cell_count), "DKT", fem.Material(2.1e11, 0.3, 7800), 0.01)
    return fem.Model(mesh, [shells], constraints=[fem.Constraint(mesh.node_groups["y_min"])])


def _read_gmsh(side: int, folder: Path) -> Callable[[], object]:
    nodes = [f"{number} {x} {y} {z}" for number, x, y, z in grid.nodes(side)]
    cells = ["{} 3 2 1 1 {} {} {} {}".format(*cell) for cell in grid.cells(side)]
    sections = ["$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes", len(nodes), *nodes, "$EndNodes\n$Elements", len(cells)]
    (folder / "mesh.msh").write_text("\n".join(map(str, [*sections, *cells, "$EndElements\n"])))
    return lambda: fem.read_mesh(folder / "mesh.msh")


def _read_mail(side: int, folder: Path) -> Callable[[], object]:
    nodes = [f"N{number} {x} {y} {z}" for number, x, y, z in grid.nodes(side)]
    cells = ["M{} N{} N{} N{} N{}".format(*cell) for cell in grid.cells(side)]
    (folder / "mesh.mail").write_text("\n".join(["COOR_3D", *nodes, "FINSF\nQUAD4", *cells, "FINSF\nFIN\n"]))
    return lambda: fem.read_mesh(folder / "mesh.mail")


def _read_abaqus(side: int, folder: Path) -> Callable[[], object]:
    nodes = [f"{number}, {x}, {y}, {z}" for number, x, y, z in grid.nodes(side)]
    cells = [", ".join(map(str, cell)) for cell in grid.cells(side)]
    (folder / "mesh.inp").write_text("\n".join(["*NODE", *nodes, "*ELEMENT, TYPE=S4", *cells, ""]))
    return lambda: fem.read_mesh(folder / "mesh.inp")


def _read_nastran(side: int, folder: Path) -> Callable[[], object]:
    nodes = [f"GRID,{number},,{x:.5f},{y:.5f},{z:.5f}" for number, x, y, z in grid.nodes(side)]
    cells = ["CQUAD4,{},1,{},{},{},{}".format(*cell) for cell in grid.cells(side)]
    (folder / "mesh.bdf").write_text("\n".join(["BEGIN BULK", *nodes, *cells, "ENDDATA\n"]))
    return lambda: fem.read_mesh(folder / "mesh.bdf")


def _locate(side: int, _: Path) -> Callable[[], object]:
    model = _plate(side)
    points = np.random.default_rng(0).random((side * side // 10, 3)) * [1, 1, 0]
    return lambda: model.interpolation(points)


def _couple(side: int, _: Path) -> Callable[[], object]:
    def assemble() -> object:
        parts = {}
        for name, cells, edge, offset in (("a", side // 2, "x_max", 0), ("b", side // 2 - 3, "x_min", 1)):
            model = _plate(cells)
            component = fem.Component(model, {"cut": fem.Interface(model.mesh.node_groups[edge], modes=10)})
            parts[name] = fem.Part(fem.superelement(component, 0), fem.Placement(translation=np.array([offset, 0, 0])))
        return fem.assemble(parts, [fem.Link(("a", "cut"), ("b", "cut"))])

    return assemble


_TASKS = {
    "read a Gmsh 2.2 file": _read_gmsh,
    "read a .mail file": _read_mail,
    "read an Abaqus deck": _read_abaqus,
    "read a Nastran deck": _read_nastran,
    "locate one point for ten cells": _locate,
    "ten interface modes on two parts of a quarter of the cells each, and their coupling": _couple,
}


def growth(folder: Path) -> list[str]:
    """Prints the table, and returns the targets that are missed."""
    print_header("task", "50,000 cells", "200,000 cells", "ratio")
    missed = []
    longest = {}
    for name, prepare in _TASKS.items():
        seconds = []
        for side in (64, 224, 448):  # the first loads what the task imports
            task = prepare(side, folder)
            start = time.perf_counter()
            task()
            seconds.append(time.perf_counter() - start)
        print_row(name, f"{seconds[1]:.2f} s", f"{seconds[2]:.2f} s", f"{seconds[2] / seconds[1]:.1f}")
        longest[name] = seconds[2]
        if seconds[2] > 8 * seconds[1]:
            missed.append(f"{name}: four times the cells take over eight times as long")
        if name.endswith("deck") and seconds[2] > 2 * longest["read a Gmsh 2.2 file"]:
            missed.append(f"{name}: over twice the time of a Gmsh file")
    return missed
