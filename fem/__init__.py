"""The finite-element kernel. The names in `__all__` are its public interface; its modules are private."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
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

_MODULES = {
    "analyses.basis": "Basis",
    "analyses.harmonic": "harmonic",
    "analyses.modal": "modal",
    "analyses.spectrum": "Excitation response_spectrum",
    "analyses.static": "Imposed static",
    "analyses.static_modes": "static_modes",
    "axes": "rotation",
    "constraints": "Constraint",
    "elements.discrete": "Discrete",
    "elements.material": "Material",
    "elements.shell": "Shells",
    "errors": "FemError FemWarning",
    "loads": "edge_load gravity_load nodal_load pressure_load surface_load",
    "mesh.generators": "rectangle",
    "mesh.mesh": "Mesh",
    "mesh.readers": "read_mesh",
    "model": "Model",
    "substructures.assembly": "Part assemble",
    "substructures.component": "Component Interface",
    "substructures.coupling": "Link",
    "substructures.enrichment": "enrich",
    "substructures.placement": "Placement",
    "substructures.superelement": "superelement",
}
__all__ = sorted(name for names in _MODULES.values() for name in names.split())


def __getattr__(name: str) -> Any:
    """Each module loads when one of its names is first used, which keeps start-up short."""
    for module, names in _MODULES.items():
        if name in names.split():
            return getattr(import_module(f"fem.{module}"), name)
    raise AttributeError(f"module 'fem' has no attribute {name!r}")
