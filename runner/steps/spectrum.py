"""`type: spectrum`."""

from typing import TYPE_CHECKING, Annotated, Any

import numpy as np
from pydantic import PlainValidator, ValidationInfo, WithJsonSchema, WrapValidator

from fem import Excitation, response_spectrum
from fem.analyses.combination import DIRECTION_RULES, RULES
from fem.analyses.spectrum import require_excitable
from fem.arrays import Array
from fem.axes import COMPONENTS
from runner.building.subject import Subject
from runner.case.spec import Spec, key
from runner.case.tree import Seq, Text
from runner.case.values import Count, Flag, Name, Names, Positive, Ratio, Several, choice, keyword, number
from runner.digits import percent, shortest, significant
from runner.outcomes import Listing
from runner.steps.spectra import SpectrumSpec
from runner.steps.step import Step, Work

if TYPE_CHECKING:
    from runner.building.scope import Scope


def _direction(node: Any, info: ValidationInfo) -> tuple[float, ...]:
    if not isinstance(node, Seq):
        return tuple(np.eye(3)[COMPONENTS.index(keyword(node, COMPONENTS[:3]))])
    vector = tuple(number(each, info) for each in node)
    if len(vector) != 3 or not any(vector):
        raise ValueError("a direction is DX, DY, DZ, or a list of three numbers that are not all zero")
    return vector


def _ratios_or_matrix(node: Any, handler: Any) -> Any:
    return () if isinstance(node, Text) and node.lower() == "matrix" else handler(node)


Direction = Annotated[tuple[float, ...], PlainValidator(_direction), WithJsonSchema({"type": ["string", "array"]})]


class ExcitationSpec(Spec):
    """The motion of one support, or of all, in one direction."""

    nodes: Names = key("The held nodes that move together. Not for a single support.", ())
    direction: Direction = key("DX, DY, DZ or a vector.")
    spectrum: SpectrumSpec = key("The response spectrum.")
    group: Name | None = key("With uncorrelated supports: excitations that share a group are correlated.", None)


class SpectrumStep(Step):
    """Peak response to support motions given as response spectra."""

    gives = "spectrum"
    modes: Name | None = key("The modal step, if there are several.", None)
    keep: Several[Count] = key("The numbers of the modes to use; by default all of the step's.", ())
    combine: Annotated[str, choice(*RULES)] = key("The rule that combines the modes.")
    damping: Annotated[Several[Ratio], WrapValidator(_ratios_or_matrix)] | None = key(
        "One damping ratio, one for each kept mode, or matrix to take them from the model's damping.", None
    )
    duration: Positive | None = key("Duration of the strong motion in seconds, for DSC.", None)
    supports: Annotated[str, choice("single", "correlated", "uncorrelated")] = key("How the supports move.", "single")
    excitations: Several[ExcitationSpec] = key("One for each support and direction.")
    static_correction: Flag = key("Adds the static response of the modes left out.", False)
    directions: Annotated[str, choice(*DIRECTION_RULES)] = key("The rule that combines the directions.", "quadratic")

    def check(self) -> None:
        if self.combine == "DSC" and self.duration is None:
            raise self.fault("combine", "the DSC rule needs the `duration` of the excitation")
        if len(set(self.keep)) < len(self.keep):
            raise self.fault("keep", "a mode is listed twice")
        if self.damping is None and self._needs_damping():
            raise self.fault(None, "the rule or a spectrum depends on damping; give `damping`, such as 5% or matrix")
        for each in self.excitations:
            if self.supports != "uncorrelated":
                each.refuse(f"with `supports: {self.supports}`", "group")
            if self.supports != "single":
                each.one_of("nodes")

    def _needs_damping(self) -> bool:
        spectra = [each.spectrum for each in self.excitations]
        formulas = [each.acceleration.expression.names for each in spectra if each.acceleration]
        return (
            self.combine in ("CQC", "DSC")
            or any(each.dampings for each in spectra)
            or any("damping" in names for names in formulas)
        )

    def plan(self, name: str, scope: "Scope") -> Work:
        modes = scope.step(self.modes, self.place(), lambda plan: plan.step.gives == "modes", "a modal step")
        excitations = [self._excitation(each, modes.subject, scope) for each in self.excitations]
        for rank in (rank for rank in self.keep if rank not in (modes.step.known_ranks() or self.keep)):
            raise self.fault("keep", f"mode {rank} is not computed by step {modes.name}; raise its count")
        listed = isinstance(self.written.get("damping"), Seq)
        damping = 0.0 if self.damping is None else self.damping if listed else next(iter(self.damping), None)
        return modes.subject, lambda: response_spectrum(
            modes.result,
            excitations,
            self.combine,
            damping=damping,
            duration=self.duration,
            ranks=self.keep or None,
            static_correction=self.static_correction,
            directions=self.directions,
        )

    def _excitation(self, spec: ExcitationSpec, subject: Subject, scope: "Scope") -> Excitation:
        nodes = subject.select.region(spec.nodes) if spec.nodes else None
        group = (spec.group or spec.place()) if self.supports == "uncorrelated" else None
        excitation = Excitation(np.array(spec.direction), spec.spectrum.spectrum(scope), nodes, group)
        if nodes is None:
            return excitation
        with scope.faults.located(spec.place("nodes")):
            others = require_excitable(subject.model, subject.model.supports, excitation)
        if self.supports != "single":
            return excitation
        if others:
            raise spec.fault("nodes", "a single support is all the supports; remove nodes, or set `supports`")
        return Excitation(excitation.direction, excitation.spectrum)

    def remarks(self, name: str, result: Any) -> list[str]:
        shares = ", ".join(f"{percent(share, 1e-3)} along {_named(axis)}" for axis, share in result.mass_shares)
        corrected = ", and the static correction the rest" if self.static_correction else ""
        return [f"Step {name}: of the free mass, the kept modes carry {shares}{corrected}"]

    def listings(self, name: str, result: Any) -> list[Listing]:
        modes = zip(result.ranks, result.oscillators.pulsations / (2 * np.pi), result.oscillators.damping, strict=True)
        shown = self.damping is not None
        rows = tuple((str(rank), significant(f), percent(xi, 1e-5) if shown else "-") for rank, f, xi in modes)
        return [Listing(f"Step {name}: modes combined by {self.combine}", ("Mode", "Frequency (Hz)", "Damping"), rows)]


def _named(direction: Array) -> str:
    if np.count_nonzero(direction) == 1:
        return "xyz"[int(np.argmax(np.abs(direction)))]
    return f"({', '.join(shortest(each, 3) for each in direction)})"
