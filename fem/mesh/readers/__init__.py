"""Mesh files. The format is told from the content."""

import re
import struct
from collections.abc import Callable
from importlib import import_module
from os import PathLike
from pathlib import Path

from fem.errors import FemError
from fem.mesh.mesh import Mesh
from fem.text import decode

MAX_FILE_BYTES = 2_000_000_000
_HDF5 = b"\x89HDF\r\n\x1a\n"

# Reader module, and a pattern found near the start of its files. The first match wins.
_SIGNATURES = {
    "gmsh": r"^[ \t]*\$(MeshFormat|NOD)\b",
    "universal": r"\A\s*-1[ \t]*\n\s*\d+",
    "aster": r"^[ \t]*(FINSF|COOR_[23]D|TITRE)\b",
}


def read_mesh(path: str | PathLike[str], name: str | None = None) -> Mesh:
    """Read a MED, code_aster, I-DEAS universal or Gmsh file, or a common format through meshio.

    `name` chooses among the meshes of a MED file.
    """
    file = Path(path)
    try:
        if not file.is_file():
            raise FemError("it is not a regular file" if file.exists() else "there is no such file")
        if not 0 < file.stat().st_size <= MAX_FILE_BYTES:
            raise FemError(f"a mesh file holds between 1 and {MAX_FILE_BYTES:,} bytes")
        kind = _format_of(file)
        reader: Callable[..., Mesh] = import_module(f"{__name__}.{kind}").read
        if name is not None and kind != "med":
            raise FemError("only a MED file holds several meshes; remove the name")
        return reader(file) if name is None else reader(file, name)
    except FemError as error:
        raise FemError(f"cannot read the mesh {file.name}: {error}") from None
    except (OSError, ValueError, LookupError, OverflowError, TypeError, RuntimeError, struct.error) as error:
        reason = getattr(error, "strerror", None) or "it is damaged or cut short; export it again"
        raise FemError(f"cannot read the mesh {file.name}: {reason}") from None


def _format_of(file: Path) -> str:
    with file.open("rb") as stream:
        head = stream.read(1 << 18)
    if head.startswith(_HDF5):
        return "med"
    text = "$MeshFormat" if head.startswith(b"$MeshFormat") else decode(head)  # the rest may be binary
    return next((kind for kind, pattern in _SIGNATURES.items() if re.search(pattern, text, re.I | re.M)), "foreign")
