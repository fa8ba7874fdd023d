"""Quantities that each mode has."""

from typing import TYPE_CHECKING, Any

from fem.analyses.correlation import mac, translations
from fem.probes import at_nodes
from runner.building.faults import chosen_name, sound
from runner.case.axes import Translation, index_of
from runner.case.spec import key
from runner.case.values import Name
from runner.checks.mode_choice import ModeChoice, Shape, mode_label, rank_of
from runner.checks.quantity import Quantity, Reading
from runner.steps.step import Plan

if TYPE_CHECKING:
    from runner.building.scope import Scope


class ModalValue(Quantity):
    reads = ("modes",)
    needs = "a modal step"
    mode: ModeChoice = key("The mode's rank in the whole spectrum, from 1; or the shape that it resembles most.")

    def of_mode(self, plan: Plan, scope: "Scope", value: Any, prefix: str = "", **options: Any) -> Reading:
        """The reading of `value(modes, column)`."""
        rank = rank_of(self.mode, plan, scope, self.place("mode"))
        return Reading(
            [prefix + mode_label(self.mode)], lambda: value(plan.result, plan.result.column(rank())), **options
        )


class Frequency(ModalValue):
    """The frequency of a mode, in Hz."""

    def reading(self, plan: Plan, scope: "Scope") -> Reading:
        return self.of_mode(plan, scope, lambda modes, column: modes.frequencies[column], unit="Hz")


class ModalMass(ModalValue):
    """The generalised mass of a mode, as it is normalised."""

    def reading(self, plan: Plan, scope: "Scope") -> Reading:
        return self.of_mode(plan, scope, lambda modes, column: modes.modal_masses[column], "modal mass, ")


class EffectiveMass(ModalValue):
    """The effective mass of a mode in one direction."""

    component: Translation = key("DX, DY or DZ.")

    def reading(self, plan: Plan, scope: "Scope") -> Reading:
        axis, prefix = index_of(self.component), f"effective mass {self.component}, "
        return self.of_mode(plan, scope, lambda modes, column: modes.effective_masses[column, axis], prefix)


class ParticipationFactor(EffectiveMass):
    """The participation factor of a mode in one direction."""

    def reading(self, plan: Plan, scope: "Scope") -> Reading:
        axis, prefix, sign = (
            index_of(self.component),
            f"participation {self.component}, ",
            (plan.name, mode_label(self.mode)),
        )
        return self.of_mode(
            plan, scope, lambda modes, column: modes.participation_factors[column, axis], prefix, sign_key=sign
        )


class Mac(ModalValue):
    """The modal assurance criterion, from 0 to 1. Modes that share a frequency are compared as a subspace."""

    against: Shape = key("A mode of another step, on any mesh of the same surface, or formulas.")

    def reading(self, plan: Plan, scope: "Scope") -> Reading:
        model = plan.subject.model
        if self.against.mode == self.mode and self.against.source(scope) is plan:
            raise self.fault("against", "a mode is compared with itself, which cannot fail; name another step")
        other, weights = self.against.sampled(model, scope), at_nodes(model, model.active_nodes)

        def value(modes: Any, column: int) -> float:
            return mac(translations(modes, modes.ranks[column], weights), other())

        return self.of_mode(plan, scope, value, f"MAC with {self.against.label}, ")


class Indicator(ModalValue):
    """The error indicator of a mode after enrichment: an estimate of the relative error in its squared frequency."""

    needs = "an enrichment step"
    part: Name | None = key("One part of the assembly; by default their sum.", None)

    def suits(self, plan: Plan) -> bool:
        return plan.step.gives == "modes" and plan.step.is_model

    def reading(self, plan: Plan, scope: "Scope") -> Reading:
        if not self.suits(plan):
            raise self.fault("step", "this needs an enrichment step; one with `passes: 0` changes nothing")
        parts = list(sound(plan.subject.layout).parts)
        chosen = (
            slice(None)
            if self.part is None
            else parts.index(chosen_name(dict.fromkeys(parts), self.part, "part", self.place()))
        )
        prefix = f"indicator of {self.part}, " if self.part else "indicator, "
        return self.of_mode(plan, scope, lambda modes, column: modes.indicators[-1][column, chosen].sum(), prefix)
