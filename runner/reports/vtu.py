"""VTK unstructured grids, for ParaView."""

from base64 import b64encode
from collections.abc import Mapping

import numpy as np

from fem import Model
from fem.arrays import Array

_CELL_TYPES = {1: 1, 2: 3, 3: 5, 4: 9}  # by number of nodes
_TYPE_NAMES = {"<f8": "Float64", "<i8": "Int64", "u1": "UInt8"}


def _array(name: str, values: Array, layout: str = "<f8") -> str:
    data = np.ascontiguousarray(values, dtype=layout).tobytes()
    encoded = b64encode(len(data).to_bytes(8, "little") + data).decode()
    components = f' NumberOfComponents="{values.shape[1]}"' if values.ndim == 2 else ""
    return f'<DataArray type="{_TYPE_NAMES[layout]}" Name="{name}"{components} format="binary">{encoded}</DataArray>\n'


def vtu(model: Model, fields: Mapping[str, Array]) -> bytes:
    """The elements of a model with nodal vectors (6 n,), each as a displacement and a rotation."""
    mesh = model.mesh
    blocks = [nodes for _, _, nodes in mesh.blocks(model.shell_cells)] + [each.nodes for each in model.discrete]
    sizes = np.concatenate([np.full(len(nodes), nodes.shape[1]) for nodes in blocks])
    types = np.concatenate([np.full(len(nodes), _CELL_TYPES[nodes.shape[1]]) for nodes in blocks])
    data = "".join(
        _array(f"{name}{suffix}", vector.reshape(-1, 6)[:, part])
        for name, vector in fields.items()
        for suffix, part in (("", slice(3)), ("_rotation", slice(3, 6)))
    )
    return (
        '<?xml version="1.0"?>\n<VTKFile type="UnstructuredGrid" version="1.0" byte_order="LittleEndian" '
        f'header_type="UInt64">\n<UnstructuredGrid>\n<Piece NumberOfPoints="{mesh.node_count}" '
        f'NumberOfCells="{len(sizes)}">\n<Points>\n{_array("Points", mesh.points)}</Points>\n<Cells>\n'
        + _array("connectivity", np.concatenate([nodes.ravel() for nodes in blocks]), "<i8")
        + _array("offsets", np.cumsum(sizes), "<i8")
        + _array("types", types, "u1")
        + f"</Cells>\n<PointData>\n{data}</PointData>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n"
    ).encode()
