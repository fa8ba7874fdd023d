"""The code_aster .mail format: blocks of free-form tokens, each closed by FINSF."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from fem.arrays import Array
from fem.errors import FemError
from fem.mesh.mesh import Mesh
from fem.mesh.names import Listed
from fem.mesh.readers.builder import padded, reals
from fem.text import decode

_CELL = re.compile(r"(?:POI|SEG|TRIA|QUAD|TETRA|PENTA|PYRAM|HEXA)([1-9]\d?)")
_END = re.compile(r"(?<!\S)FINSF(?!\S)", re.I)
_KEYWORD = re.compile(r"\s*(\S+)")
_PAIR = re.compile(r"\s*(\w+)[ \t]*=[ \t]*(?!\w+[ \t]*=)(\S*)")


def _blocks(text: str) -> Iterator[tuple[str, str, list[str], int]]:
    """Each block's keyword, the value of its NOM=, its tokens and its line."""
    position, line = 0, 1
    while (found := _KEYWORD.match(text, position)) and found[1].upper() != "FIN":
        line += text.count("\n", position, found.end())
        keyword, start, name = found[1].upper(), found.end(), ""
        end = _END.search(text, found.start(1))
        if end is None:
            raise FemError(f"line {line}: the block {keyword[:40]} is not closed by FINSF")
        while pair := _PAIR.match(text, start, end.start()):
            start, name = pair.end(), pair[2] if pair[1].upper() == "NOM" else name
        yield keyword, name, text[start : end.start()].split(), line
        line += text.count("\n", found.end(), end.end())
        position = end.end()
    if found is None:
        raise FemError("it ends without FIN, so it may be cut short; add FIN if it is whole")


def _records(tokens: list[str], width: int) -> tuple[list[str], list[str]]:
    """The names, and all the other tokens, of records that are a name and `width` values."""
    if len(tokens) % (width + 1):
        raise FemError(f"each record must be a name and {width} values")
    names = tokens[:: width + 1]
    del tokens[:: width + 1]
    return names, tokens


def _index(names: list[str], what: str) -> dict[str, int]:
    index = {name: number for number, name in enumerate(names)}
    if len(index) < len(names):
        raise FemError(f"{what} {Counter(names).most_common(1)[0][0]} is defined twice")
    return index


def _numbers(index: dict[str, int], names: list[str], user: str) -> Array:
    try:
        return np.fromiter(map(index.__getitem__, names), dtype=int, count=len(names))
    except KeyError as error:
        raise FemError(f"{user} uses {error.args[0][:40]}, which the file does not define") from None


def read(path: Path) -> Mesh:
    node_names: list[str] = []
    points = [np.empty((0, 3))]
    cell_names, corners = defaultdict[str, list[str]](list), defaultdict[str, list[str]](list)
    groups = {"GROUP_NO": defaultdict[str, list[str]](list), "GROUP_MA": defaultdict[str, list[str]](list)}
    for keyword, name, tokens, line in _blocks(re.sub(r"%.*", "", decode(path.read_bytes())).replace(",", " ")):
        try:
            if keyword in ("COOR_2D", "COOR_3D") and tokens:
                names, values = _records(tokens, int(keyword[5]))
                node_names += names
                points.append(padded(reals(values).reshape(len(names), -1)))
            elif (cell := _CELL.fullmatch(keyword)) and tokens:
                names, values = _records(tokens, int(cell[1]))
                cell_names[keyword] += names
                corners[keyword] += values
            elif keyword in groups and tokens:
                groups[keyword][name or tokens[0]] += tokens if name else tokens[1:]
            elif tokens and keyword not in ("TITRE", "DUMP", "DEBUG", "SYS_COOR", "GROUP_FA", "MACRO_AR", "MACRO_FA"):
                raise FemError("this keyword is not one of the format's")
        except FemError as error:
            raise FemError(f"line {line}, block {keyword[:40]}: {error}") from None
    all_cells = [name for names in cell_names.values() for name in names]
    nodes, cells = _index(node_names, "node"), _index(all_cells, "cell")
    node_groups, cell_groups = (
        {
            name: np.unique(_numbers(index, members, f"group {name}"))
            for name, members in groups[kind].items()
            if members
        }
        for kind, index in (("GROUP_NO", nodes), ("GROUP_MA", cells))
    )
    return Mesh(
        padded(np.vstack(points)),
        {
            kind: _numbers(nodes, names, f"a {kind} cell").reshape(len(cell_names[kind]), -1)
            for kind, names in corners.items()
        },
        node_groups,
        cell_groups,
        Listed(node_names),
        Listed(all_cells),
    )
