"""`type: modal`."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Annotated, Any

import numpy as np

from fem import modal
from fem.analyses.modal import Modes
from runner.case.spec import key
from runner.case.values import CountOrAll, NotNegative, Pair, choice
from runner.digits import percent, significant, to_step
from runner.outcomes import Listing
from runner.steps.step import Analysis, Work

if TYPE_CHECKING:
    from runner.building.scope import Scope

Normalization = Annotated[str, choice("mass", "translation")]


class ModalStep(Analysis):
    """Natural modes, by count, by band, or nearest to a frequency."""

    gives = "modes"
    has_arbitrary_signs = True
    count: CountOrAll = key("How many modes, or all: the lowest, or the nearest to `near`.", None)
    band: Pair[NotNegative] | None = key("Every mode between two frequencies, in Hz.", None)
    near: NotNegative | None = key("A frequency in Hz; needs `count`.", None)
    normalize: Normalization = key("Unit modal mass, or a largest translation of 1.", "mass")

    def check(self) -> None:
        self.one_of("count", "band")
        if self.count == 0:
            raise self.fault("count", "the value must be positive, not 0")
        if self.count is None:
            self.refuse("without a number for count", "near")
        if self.band is not None and not self.band[0] < self.band[1]:
            raise self.fault("band", "a band runs from a lower frequency to a higher one")

    def known_ranks(self) -> Sequence[int] | None:
        return range(1, self.count + 1) if self.count and self.near is None else None

    def plan(self, name: str, scope: "Scope") -> Work:
        subject, space = self.space(scope)
        subject.require_mass(self.place())
        return subject, lambda: modal(space(), self.count, band=self.band, near=self.near, normalize=self.normalize)

    def listings(self, name: str, result: Any) -> list[Listing]:
        return [mode_table(name, result)]


def mode_table(name: str, modes: Modes) -> Listing:
    total, free, effective = modes.total_mass, modes.free_mass, modes.effective_masses

    def masses(values: Any) -> list[str]:
        return [to_step(value, 1e-5 * (total or 1.0)) for value in values]

    rows = [
        (str(rank), significant(frequency), *masses(each), kind)
        for rank, frequency, each, kind in zip(modes.ranks, modes.frequencies, effective, _kinds(modes), strict=True)
    ]
    sums = effective.sum(axis=0)
    shares = [
        percent(part / whole, 1e-4) if whole > 1e-9 * total else "-" for part, whole in zip(sums, free, strict=True)
    ]
    rows += [
        ("sum", "", *masses(sums), ""),
        ("free mass", "", *masses(free), ""),
        ("sum / free", "", *shares, ""),
        ("total mass", "", *masses([total] * 3), ""),
    ]
    header = ("Mode", "Frequency (Hz)", "Effective mass x", "Effective mass y", "Effective mass z", "Kind")
    return Listing(f"Step {name}: modes, on {modes.space.size} unknowns", header, tuple(rows))


def _kinds(modes: Modes) -> list[str]:
    """Marks rigid-body modes, and those whose kinetic energy is mostly in rotations about a shell's normal."""
    model = modes.space.model
    normals = model.normals
    for masses in model.masses:
        if masses.values[3:].any():
            normals = np.where(np.isin(np.arange(len(normals)), masses.nodes)[:, None], 0.0, normals)
    kinds = []
    for shape, frequency, mass in zip(modes.displacements.T, modes.frequencies, modes.modal_masses, strict=True):
        drilling = np.zeros((len(normals), 6))
        drilling[:, 3:] = normals * (normals * shape.reshape(-1, 6)[:, 3:]).sum(axis=1, keepdims=True)
        alone = abs(drilling.ravel() @ (model.mass @ drilling.ravel()) / mass - 1) < 0.4
        moving = shape.reshape(-1, 6) * [1, 1, 1, 0, 0, 0]
        still = moving.ravel() @ (model.mass @ moving.ravel()) < 0.1 * mass
        kinds.append("rigid" if frequency == 0 else "drilling" if alone and still else "")
    return kinds
