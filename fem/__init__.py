"""The finite-element kernel. The names exported here are its public interface; its modules are private."""

from fem.analyses.basis import Basis
from fem.analyses.harmonic import harmonic
from fem.analyses.modal import modal
from fem.analyses.spectrum import Excitation, response_spectrum
from fem.analyses.static import Imposed, static
from fem.analyses.static_modes import static_modes
from fem.axes import rotation
from fem.constraints import Constraint
from fem.elements.discrete import Discrete
from fem.elements.material import Material
from fem.elements.shell import Shells
from fem.errors import FemError, FemWarning
from fem.loads import edge_load, gravity_load, nodal_load, pressure_load, surface_load
from fem.mesh.generators import rectangle
from fem.mesh.mesh import Mesh
from fem.mesh.readers import read_mesh
from fem.model import Model
from fem.substructures.assembly import Part, assemble
from fem.substructures.component import Component, Interface
from fem.substructures.coupling import Link
from fem.substructures.enrichment import enrich
from fem.substructures.placement import Placement
from fem.substructures.superelement import superelement

__all__ = [
    "Basis", "Component", "Constraint", "Discrete", "Excitation", "FemError", "FemWarning", "Imposed", "Interface",
    "Link", "Material", "Mesh", "Model", "Part", "Placement", "Shells", "assemble", "edge_load", "enrich",
    "gravity_load", "harmonic", "modal", "nodal_load", "pressure_load", "read_mesh", "rectangle", "response_spectrum",
    "rotation", "static", "static_modes", "superelement", "surface_load",
]  # fmt: skip
