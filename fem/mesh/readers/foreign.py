"""Other formats, through meshio."""

import contextlib
import io
from pathlib import Path
from typing import Any

import numpy as np

from fem.errors import FemError
from fem.mesh.mesh import Mesh
from fem.mesh.readers.builder import Builder, padded

_FAMILIES = {
    "vertex": "POI", "line": "SEG", "triangle": "TRIA", "quad": "QUAD", "tetra": "TETRA", "hexahedron": "HEXA",
    "wedge": "PENTA", "pyramid": "PYRAM",
}  # fmt: skip
# meshio's name for each format. Some of its other readers never return from a file that is cut short.
_FORMATS = {
    ".inp": "abaqus", ".vtu": "vtu", ".vtk": "vtk", ".bdf": "nastran", ".nas": "nastran", ".fem": "nastran",
    ".dat": "nastran", ".stl": "stl", ".obj": "obj", ".mesh": "medit", ".vol": "netgen",
}  # fmt: skip
_UNKNOWN = "it is not a MED, code_aster, I-DEAS universal or Gmsh file"


def _load(path: Path) -> Any:
    if path.suffix.lower() not in _FORMATS:
        raise FemError(f"{_UNKNOWN}, or its start is damaged; other formats are known by {' '.join(_FORMATS)}")
    try:
        import meshio
    except ImportError:
        raise FemError(f'{_UNKNOWN}; for other formats, run pip install ".[formats]" in the vcase folder') from None
    try:
        with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()):
            return meshio.read(path, _FORMATS[path.suffix.lower()])
    except (Exception, SystemExit):  # meshio's readers fail in every way
        raise FemError(f"{_UNKNOWN}, and meshio cannot read it; check its extension and its content") from None


def read(path: Path) -> Mesh:
    source, builder = _load(path), Builder()
    builder.add_nodes(1 + np.arange(len(source.points)), padded(np.asarray(source.points)))
    for name, members in source.point_sets.items():
        builder.node_groups[name].append(1 + np.asarray(members))
    count = 0
    for index, block in enumerate(source.cells):
        family = _FAMILIES.get(block.type.rstrip("0123456789"), "OTHER")
        numbers = count + 1 + np.arange(len(block.data))
        builder.add_cells(f"{family}{np.shape(block.data)[-1]}", numbers, 1 + np.asarray(block.data))
        count += len(numbers)
        for name, members in source.cell_sets.items():
            if index < len(members) and members[index] is not None:
                builder.cell_groups[name].append(numbers[np.asarray(members[index], dtype=int)])
        if "nastran:ref" in source.cell_data:
            properties = source.cell_data["nastran:ref"][index]
            for each in np.unique(properties):
                builder.cell_groups[f"PID{each}"].append(numbers[properties == each])
    return builder.mesh()
