"""`type: static`."""

from typing import TYPE_CHECKING, Any

import numpy as np

from fem import static
from fem.analyses.static import imposed_motion
from fem.axes import FORCES, rigid_motions
from runner.case.spec import key
from runner.case.values import Several
from runner.digits import to_step
from runner.outcomes import Listing
from runner.steps.loads import Load
from runner.steps.step import Analysis, Work

if TYPE_CHECKING:
    from runner.building.scope import Scope


class StaticStep(Analysis):
    """Linear static response."""

    gives = "static"
    loads: Several[Load] = key("Loads and imposed displacements, acting together.")

    def adds_supports(self) -> bool:
        return any(load.displacement for load in self.loads)

    def plan(self, name: str, scope: "Scope") -> Work:
        subject, space = self.space(scope)
        forces, imposed = np.zeros(6 * subject.model.mesh.node_count), []
        for load in self.loads:
            with scope.faults.gathering(load.place()):
                if load.displacement is None:
                    forces += load.forces(subject, scope)
                else:
                    imposed.append(load.imposed(subject))
                    imposed_motion(subject.model, subject.model.supports, imposed)
        return subject, lambda: static(space(), forces, imposed)

    def listings(self, name: str, result: Any) -> list[Listing]:
        mesh = result.space.model.mesh
        motions = rigid_motions(mesh.points).T
        vectors = {"loads": result.forces[:, 0], "reactions": result.reactions[:, 0]}
        sizes = (np.abs(motions) @ np.abs(list(vectors.values())).sum(axis=0)).reshape(2, 3).max(axis=1)
        steps = np.repeat(1e-6 * np.maximum(sizes, [sizes[1] / mesh.extent, sizes[0] * mesh.extent]), 3)
        rows = tuple((what, *map(to_step, motions @ each, steps)) for what, each in vectors.items())
        return [
            Listing(
                f"Step {name}: resultants about the origin, on {result.space.size} unknowns", ("Sum of", *FORCES), rows
            )
        ]
