"""`type: harmonic`."""

from typing import TYPE_CHECKING, Annotated, Any

import numpy as np

from fem import harmonic
from fem.arrays import Array
from runner import limits
from runner.case.spec import Spec, key
from runner.case.tree import Seq
from runner.case.values import Count, NotNegative, Ratio, Several, at_most, choice
from runner.digits import shortest, significant
from runner.outcomes import Listing
from runner.steps.loads import HarmonicLoad
from runner.steps.step import Analysis, Work

if TYPE_CHECKING:
    from runner.building.scope import Scope


class Sweep(Spec):
    """Evenly spaced frequencies, both ends included."""

    from_: NotNegative = key("The first frequency, in Hz.", alias="from")
    to: NotNegative = key("The last frequency, in Hz.")
    points: Annotated[Count, at_most(limits.FREQUENCIES)] = key("How many.")
    spacing: Annotated[str, choice("linear", "log")] = key("Equal differences, or equal ratios.", "linear")

    def check(self) -> None:
        if not self.from_ < self.to or (self.spacing == "log" and not self.from_):
            raise self.fault("from", "a sweep rises from a lower frequency, above zero if its spacing is log")


class HarmonicStep(Analysis):
    """Steady response to harmonic loads."""

    gives = "harmonic"
    frequencies: Several[NotNegative] = key("Frequencies in Hz.", ())
    sweep: Sweep | None = key("A range of frequencies, with or without the listed ones.", None)
    loads: Several[HarmonicLoad] = key("Amplitudes of the loads.")
    modal_damping: Several[Ratio] = key("On a basis or an assembly: one added damping ratio, or one a mode.", ())

    def check(self) -> None:
        if not self.given("frequencies", "sweep"):
            raise self.fault(None, "give frequencies, a sweep, or both")

    def known_frequencies(self) -> Array:
        swept: Any = []
        if self.sweep is not None:
            spread: Any = np.linspace if self.sweep.spacing == "linear" else np.geomspace
            swept = spread(self.sweep.from_, self.sweep.to, self.sweep.points)
        return np.union1d(self.frequencies, swept)

    def plan(self, name: str, scope: "Scope") -> Work:
        subject, space = self.space(scope)
        subject.require_mass(self.place())
        if self.modal_damping and self.basis is None and subject.layout is None:
            raise self.fault("modal_damping", "modal damping needs modes; name a modal step or a basis with `basis:`")
        forces = np.zeros(6 * subject.model.mesh.node_count, dtype=complex)
        for load in self.loads:
            with scope.faults.gathering(load.place()):
                forces += load.forces(subject, scope) * np.exp(1j * np.radians(load.phase))
        ratios = (
            self.modal_damping
            if isinstance(self.written.get("modal_damping"), Seq)
            else next(iter(self.modal_damping), None)
        )
        return subject, lambda: harmonic(space(), self.known_frequencies(), forces, ratios)

    def listings(self, name: str, result: Any) -> list[Listing]:
        peaks = np.abs(result.displacements.reshape(-1, 6, len(result.frequencies))[:, :3]).max(axis=(0, 1))
        rows = tuple(
            (shortest(frequency), significant(peak, 5))
            for frequency, peak in zip(result.frequencies, peaks, strict=True)
        )
        title = f"Step {name}: harmonic response, on {result.space.size} unknowns"
        return [Listing(title, ("Frequency (Hz)", "Largest translation"), rows)]
