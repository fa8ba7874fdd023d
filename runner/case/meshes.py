"""The `meshes` section."""

from typing import Annotated

from fem.mesh.mesh import SURFACES
from runner.case.axes import Turns
from runner.case.spec import Spec, key
from runner.case.tree import Map, Node, Seq, placed
from runner.case.values import OR_LIST, Count, Name, Named, Names, Pair, Point, Positive, Spatial, Triple, choice, sized


class Rectangle(Spec):
    """A grid in the xy plane, with the node groups boundary, corners, x_min, x_max, y_min and y_max."""

    size: Pair[Positive] = key("Lengths along x and y.")
    divisions: Pair[Count] = key("Numbers of cells along x and y.")
    cells: Annotated[str, choice(*SURFACES)] = key("Type of the cells.", "QUAD4")
    origin: Point = key("The corner at the lowest x and y.", (0.0, 0.0, 0.0))


class Cells(Spec):
    """Cells by type, each a name and its nodes."""

    SEG2: Named[Pair[Name]] = key("Segments, for springs, dampers and edge forces.", {})
    TRIA3: Named[Triple[Name]] = key("Triangles.", {})
    QUAD4: Named[Annotated[tuple[Name, Name, Name, Name], sized(4)]] = key("Quadrangles.", {})


class Group(Spec):
    """Nodes, and cells if the definition also picks some."""

    at: Point | None = key("The node at this point.", None)
    where: Spatial | None = key("A condition on x, y and z, met by nodes and by the centres of cells.", None)
    of: Names = key("Groups, nodes or cells to choose from; by default all.", ())
    except_: Names = key("Groups, nodes or cells to leave out.", (), alias="except")

    def check(self) -> None:
        if not self.written:
            raise self.fault(None, "define the group with at, where, of or except")
        if self.where is not None and not self.where.expression.is_condition:
            raise self.fault("where", 'a condition is expected, such as "x == 1" or "0 < y < 2"')


class CoordinateMap(Spec):
    """New coordinates as formulas of x, y and z. A list of three formulas is the same."""

    X: Spatial | None = key("The new x.", None)
    Y: Spatial | None = key("The new y.", None)
    Z: Spatial | None = key("The new z.", None)

    @classmethod
    def longhand(cls, node: Node) -> Node:
        listed = isinstance(node, Seq) and len(node) == 3
        return placed(Map(zip("XYZ", node, strict=True)), node.place) if listed else node  # type: ignore[arg-type]


class MeshSpec(Spec):
    """One of rectangle, nodes or file; then groups, map, rotate and translate, in that order."""

    rectangle: Rectangle | None = key("A generated grid.", None)
    nodes: Named[Point] = key("Nodes by name.", {})
    cells: Cells | None = key("Cells on the `nodes`.", None)
    file: Name | None = key("A mesh file, relative to the case file.", None)
    name: Name | None = key("Which mesh to read, if a MED file holds several.", None)
    groups: Named[Group] = key("Groups by name. Each may use the earlier ones.", {})
    map: Annotated[CoordinateMap, OR_LIST] | None = key("Moves every node.", None)
    rotate: Turns = key("Turns the mesh about the origin.", ())
    translate: Point = key("Moves the mesh.", (0.0, 0.0, 0.0))

    def check(self) -> None:
        source = self.one_of("rectangle", "nodes", "file")
        self.refuse(f"with {source}", *{"rectangle": ("cells", "name"), "nodes": ("name",), "file": ("cells",)}[source])
        if source == "nodes" and not self.nodes:
            raise self.fault("nodes", "the mesh has no node; add one, as in {A: [0, 0, 0]}")
