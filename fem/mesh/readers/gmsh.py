"""Gmsh files: format 1, and formats 2 and 4.1 as text or binary."""

import re
from collections import defaultdict
from pathlib import Path

import numpy as np

from fem.arrays import Array
from fem.errors import FemError
from fem.mesh.mesh import Mesh
from fem.mesh.readers.builder import Builder, reals
from fem.text import decode

# Gmsh's element type: cell type, whose name ends with its number of nodes, and dimension.
_TYPES = {
    15: ("POI1", 0), 1: ("SEG2", 1), 8: ("SEG3", 1), 26: ("SEG4", 1), 2: ("TRIA3", 2), 9: ("TRIA6", 2),
    21: ("TRIA10", 2), 3: ("QUAD4", 2), 16: ("QUAD8", 2), 10: ("QUAD9", 2), 36: ("QUAD16", 2), 4: ("TETRA4", 3),
    11: ("TETRA10", 3), 29: ("TETRA20", 3), 5: ("HEXA8", 3), 17: ("HEXA20", 3), 12: ("HEXA27", 3), 6: ("PENTA6", 3),
    18: ("PENTA15", 3), 13: ("PENTA18", 3), 7: ("PYRAM5", 3), 19: ("PYRAM13", 3), 14: ("PYRAM14", 3),
}  # fmt: skip
_SIZE, _INT, _REAL = "<u8", "<i4", "<f8"


def _cell_type(number: int) -> tuple[str, int, int]:
    if number not in _TYPES:
        raise FemError(f"element type {number} is not known; mesh with first or second order cells")
    kind, dimension = _TYPES[number]
    return kind, dimension, int(re.sub(r"\D", "", kind))


class _Section:
    """The numbers of one section, taken in order. No count is trusted beyond the data that is there."""

    def __init__(self, name: str, body: bytes, binary: bool) -> None:
        self.name, self.body, self.position = name, body, 0
        self.values = None if binary else reals(body.decode("latin-1").split())

    def take(self, count: int, layout: str | np.dtype) -> Array:
        room = len(self.body) if self.values is None else len(self.values)
        start, stop = self.position, self.position + count * (np.dtype(layout).itemsize if self.values is None else 1)
        if count < 0 or stop > room:
            raise FemError(f"section ${self.name} announces more than it holds; export the file again")
        self.position = stop
        taken = np.frombuffer(self.body[start:stop], layout) if self.values is None else self.values[start:stop]
        if layout not in (_SIZE, _INT):
            return taken
        if not (np.abs(taken) < 1e15).all() or (taken != np.round(taken)).any():
            raise FemError(f"section ${self.name} has a record out of place; export the file again")
        return taken.astype(np.int64)

    def one(self, layout: str = _SIZE) -> int:
        return int(self.take(1, layout)[0])

    def leading_count(self) -> int:
        """The count that opens a section of format 2, which is text even in a binary file."""
        if self.values is not None:
            return self.one()
        self.position = self.body.index(b"\n") + 1
        return int(self.body[: self.position])

    def finish(self) -> None:
        if self.body[self.position :].strip() if self.values is None else self.position < len(self.values):
            raise FemError(f"section ${self.name} holds more than it announces; export the file again")


class _File:
    def __init__(self, path: Path) -> None:
        self.data = path.read_bytes()
        header = re.search(rb"\$MeshFormat\s+\S+\s+1\s+(\d+)\s(.{4})", self.data[:4096], re.S)
        self.binary = header is not None
        if header is None:
            self.data = decode(self.data).encode()
        elif header.groups() != (b"8", b"\1\0\0\0"):
            raise FemError("only little-endian 64-bit binary files are read; save it as text")
        self.version = float((self.body("MeshFormat") or b"1").split()[0])
        listed = re.findall(r'(?m)^[ \t]*(?:(\d+)[ \t]+)?(\d+)[ \t]+"(.*)"', decode(self.body("PhysicalNames") or b""))
        self.names = {(int(dimension or -1), int(tag)): name for dimension, tag, name in listed}
        self.builder = Builder()

    def body(self, name: str) -> bytes | None:
        start = re.search(rb"(?im)^[ \t]*\$" + name.encode() + rb"[ \t]*\r?\n", self.data)
        if start is None:
            return None
        end = re.compile(rb"(?i)\$End" + name.encode()).search(self.data, start.end())
        if end is None:
            raise FemError(f"section ${name} is not closed, so the file is cut short; export it again")
        return self.data[start.end() : end.start()]

    def section(self, name: str) -> _Section:
        body = self.body(name)
        if body is None:
            raise FemError(f"it has no section ${name}")
        return _Section(name, body, self.binary)

    def group(self, dimension: int, tag: int, cells: Array) -> None:
        name = self.names.get((dimension, tag)) or self.names.get((-1, tag)) or f"GM{tag}"
        self.builder.cell_groups[name].append(cells)


def _old_nodes(file: _File, section: _Section) -> None:
    count = section.leading_count()
    if file.binary:
        records = section.take(count, np.dtype([("number", _INT), ("point", _REAL, 3)]))
        file.builder.add_nodes(records["number"], records["point"])
    else:
        table = section.take(4 * count, _REAL).reshape(-1, 4)
        file.builder.add_nodes(table[:, 0], table[:, 1:])
    section.finish()


def _old_records(file: _File, section: _Section) -> dict[int, list[list[int]]]:
    """For each element type, rows of number, physical tag and nodes."""
    found = defaultdict[int, list[list[int]]](list)
    count = section.leading_count()
    if not file.binary:
        rows = [list(map(int, line.split())) for line in section.body.strip().splitlines()[1:] if line.strip()]
        if len(rows) != count:
            raise FemError(f"section ${section.name} announces {count} cells and holds {len(rows)}; export it again")
        for row in rows:
            tags = row[2:5] if file.version < 2 else row[3 : 3 + row[2]]
            found[row[1]].append([row[0], tags[0] if tags else 0, *row[len(tags) + (2 if file.version < 2 else 3) :]])
        return found
    while count > 0:
        number, following, tags = section.take(3, _INT).tolist()
        width = 1 + tags + _cell_type(number)[2]
        for row in section.take(following * width, _INT).reshape(-1, width).tolist():
            found[number].append([row[0], row[1] if tags else 0, *row[1 + tags :]])
        count -= following
    return found


def _read_old(file: _File) -> None:
    """Formats 1 and 2 repeat a cell for each of its physical groups."""
    _old_nodes(file, file.section("NOD" if file.version < 2 else "Nodes"))
    for number, rows in _old_records(file, file.section("ELM" if file.version < 2 else "Elements")).items():
        kind, dimension, size = _cell_type(number)
        table = np.array(rows).reshape(len(rows), 2 + size)
        _, first, copy_of = np.unique(np.sort(table[:, 2:], axis=1), axis=0, return_index=True, return_inverse=True)
        file.builder.add_cells(kind, table[np.sort(first), 0], table[np.sort(first), 2:])
        for tag in np.unique(table[table[:, 1] != 0, 1]):
            file.group(dimension, abs(int(tag)), table[first[copy_of.ravel()[table[:, 1] == tag]], 0])


def _physical_tags(file: _File) -> dict[tuple[int, int], list[int]]:
    if file.body("Entities") is None:
        return {}
    section, tags = file.section("Entities"), {}
    for dimension, count in enumerate(section.take(4, _SIZE).tolist()):
        for _ in range(count):
            entity = section.one(_INT)
            section.take(6 if dimension else 3, _REAL)
            tags[dimension, entity] = np.abs(section.take(section.one(), _INT)).tolist()
            section.take(section.one() if dimension else 0, _INT)
    return tags


def _read_4(file: _File) -> None:
    if file.body("PartitionedEntities") is not None:
        raise FemError("it is partitioned; save it whole")
    physical, section = _physical_tags(file), file.section("Nodes")
    for _ in range(section.take(4, _SIZE)[0]):
        (dimension, _, parametric), count = section.take(3, _INT).tolist(), section.one()
        width = 3 + dimension * parametric
        file.builder.add_nodes(section.take(count, _SIZE), section.take(count * width, _REAL).reshape(-1, width)[:, :3])
    section.finish()
    section = file.section("Elements")
    for _ in range(section.take(4, _SIZE)[0]):
        (dimension, entity, number), count = section.take(3, _INT).tolist(), section.one()
        kind, _, size = _cell_type(number)
        table = section.take(count * (1 + size), _SIZE).reshape(-1, 1 + size)
        file.builder.add_cells(kind, table[:, 0], table[:, 1:])
        for tag in physical.get((dimension, entity), []):
            file.group(dimension, tag, table[:, 0])
    section.finish()


def read(path: Path) -> Mesh:
    file = _File(path)
    if file.version < 3:
        _read_old(file)
    elif file.version == 4.1:
        _read_4(file)
    else:
        raise FemError(f"Gmsh format {file.version:g} is not read; save it as 4.1 or 2.2")
    return file.builder.mesh()
