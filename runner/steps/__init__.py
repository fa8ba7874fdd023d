"""The step types. Each module holds one step's keys and its call into the kernel."""

from runner.case.spec import Context
from runner.case.tagged import tag_of
from runner.case.tree import Node
from runner.steps.assembly import AssemblyStep
from runner.steps.basis import BasisStep
from runner.steps.component import ComponentStep
from runner.steps.enrichment import EnrichmentStep
from runner.steps.harmonic import HarmonicStep
from runner.steps.interface_modes import InterfaceModesStep
from runner.steps.modal import ModalStep
from runner.steps.spectrum import SpectrumStep
from runner.steps.static import StaticStep
from runner.steps.static_modes import StaticModesStep
from runner.steps.step import Step
from runner.steps.superelement import SuperelementStep

STEPS: dict[str, type[Step]] = {
    "modal": ModalStep,
    "static": StaticStep,
    "static_modes": StaticModesStep,
    "basis": BasisStep,
    "harmonic": HarmonicStep,
    "spectrum": SpectrumStep,
    "component": ComponentStep,
    "interface_modes": InterfaceModesStep,
    "superelement": SuperelementStep,
    "assembly": AssemblyStep,
    "enrichment": EnrichmentStep,
}


def read_step(node: Node, context: Context) -> Step | None:
    name = tag_of(node, "type", STEPS, context)
    return None if name is None else STEPS[name].read(node, context)
