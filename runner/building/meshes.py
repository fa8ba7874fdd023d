"""Making a case's meshes."""

from dataclasses import replace

import numpy as np

from fem import Mesh, read_mesh, rectangle
from fem.arrays import Array
from fem.mesh.generators import with_side_groups
from fem.mesh.mesh import SURFACES
from fem.mesh.names import Listed
from fem.mesh.refine import subdivide
from runner.building.faults import Faults
from runner.building.selection import Selector
from runner.case.axes import matrix_of
from runner.case.meshes import Group, MeshSpec
from runner.case.source import Source
from runner.errors import CaseError, Problem, fault, quoted, suggestion


class Allowance:
    """The unknowns that the meshes of one case may still have, at six a node."""

    def __init__(self, limit: int) -> None:
        self.limit = self.left = limit

    def take(self, nodes: int, spec: MeshSpec) -> None:
        if 6 * nodes > self.left:
            raise spec.fault(
                spec.one_of("rectangle", "nodes", "file"),
                f"the meshes would have {self.limit - self.left + 6 * nodes:,} unknowns, above the limit of "
                f"{self.limit:,}; use fewer cells, or raise the limit with --max-unknowns",
            )
        self.left -= 6 * nodes


def build_mesh(spec: MeshSpec, source: Source, level: int, allowance: Allowance, faults: Faults) -> Selector:
    """The mesh with its cell size halved `level` times, before its groups and its map are applied."""
    if spec.rectangle is not None:
        grid = spec.rectangle
        allowance.take(((grid.divisions[0] << level) + 1) * ((grid.divisions[1] << level) + 1), spec)
        coarse = rectangle(grid.size, grid.divisions, grid.cells, grid.origin)
    else:
        with faults.located(spec.place("file")):
            coarse = _inline(spec) if spec.file is None else read_mesh(source.locate(spec.file), spec.name)
        area = sum(len(coarse.cells.get(kind, ())) * share for kind, share in zip(SURFACES, (0.5, 1), strict=True))
        allowance.take(coarse.node_count + int(area * (4**level - 1)), spec)
    mesh = coarse
    for _ in range(level):
        mesh = subdivide(mesh)
    selector = Selector(with_side_groups(mesh) if level and spec.rectangle else mesh, coarse, level)
    for name, group in spec.groups.items():
        if name not in selector.mesh.node_groups and name not in selector.mesh.cell_groups:
            selector.faulty.add(name)
        with faults.gathering(name.place):
            if group is not None:
                selector = replace(selector, mesh=_with_group(selector, name, group))
                selector.faulty.discard(name)
    mesh = selector.mesh
    if spec.map is not None:
        formulas = zip((spec.map.X, spec.map.Y, spec.map.Z), mesh.points.T, strict=True)
        mesh = replace(
            mesh, points=np.column_stack([old if new is None else new.at(mesh.points) for new, old in formulas])
        )
    mesh = mesh.placed(matrix_of(spec.rotate), spec.translate)
    if not (np.abs(mesh.points) < 1e30).all():
        raise spec.fault(None, "a coordinate exceeds 1e30; check the sizes")
    return replace(selector, mesh=mesh)


def _inline(spec: MeshSpec) -> Mesh:
    index = {name: number for number, name in enumerate(spec.nodes)}
    cells: dict[str, Array] = {}
    names: dict[str, None] = {}
    problems = []
    for kind in spec.cells.written if spec.cells else ():
        named = getattr(spec.cells, kind)
        for name, nodes in named.items():
            if name in names:
                problems.append(Problem(name.place, f"two cells are named {quoted(name)}; rename one"))
            names[name] = None
            unknown = [node for node in nodes or () if node not in index and len(problems) < 50]
            problems += [Problem(n.place, f"unknown node {quoted(n)}; {suggestion(n, index)}") for n in unknown]
        if named and None not in named.values():
            cells[kind] = np.array([[index.get(node, 0) for node in nodes] for nodes in named.values()])
    if problems or None in spec.nodes.values():
        raise CaseError(*problems)
    points = np.array(list(spec.nodes.values()))
    return Mesh(points, cells, node_names=Listed(list(map(str, index))), cell_names=Listed(list(map(str, names))))


def _with_group(selector: Selector, name: str, group: Group) -> Mesh:
    mesh, every = selector.mesh, np.arange(selector.mesh.cell_count)
    if name.lower() == "all":
        raise fault(group.place(), "the name all is reserved; choose another")
    nodes = selector.region(group.of) if group.of else np.arange(mesh.node_count)
    if group.except_:
        nodes = np.setdiff1d(nodes, selector.region(group.except_))
    cells = every[:0]
    if group.at is None and all(selector.find_cells(each, every) is not None for each in group.of + group.except_):
        cells = selector.cells(group.of, every) if group.of and len(every) else every
        cells = np.setdiff1d(cells, selector.cells(group.except_, every)) if group.except_ and len(every) else cells
    if group.where is not None:
        inside = group.where.holds(mesh.points, mesh.tolerance)
        nodes, kept = nodes[inside[nodes]], [every[:0]]
        for _, numbers, corners in mesh.blocks(cells):
            centred = group.where.holds(mesh.points[corners].mean(axis=1), mesh.tolerance)
            kept.append(numbers[centred | inside[corners].all(axis=1)])
        cells = np.concatenate(kept)
    if group.at is not None:
        nodes = np.intersect1d(nodes, mesh.nodes_at(group.at))
        if not len(nodes):
            nearest = mesh.describe_node(int(np.argmin(np.linalg.norm(mesh.points - group.at, axis=1))))
            raise group.fault("at", f"there is no node at this point, before map and rotate; the nearest is {nearest}")
    if not len(nodes) and not len(cells):
        raise fault(group.place("where"), "the group is empty; groups use the coordinates before map and rotate")
    cell_groups = {each: members for each, members in mesh.cell_groups.items() if each != name}
    if len(cells):
        cell_groups[str(name)] = cells
    return replace(mesh, node_groups={**mesh.node_groups, str(name): nodes}, cell_groups=cell_groups)
