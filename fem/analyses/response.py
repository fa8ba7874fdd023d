"""The result type that every analysis shares."""

from dataclasses import dataclass
from functools import cached_property

from fem.arrays import Array
from fem.constraints import apply
from fem.spaces import Space


@dataclass(frozen=True, eq=False)
class Response:
    """States of a model, one a column: `displacements` is shaped (6 n, states)."""

    space: Space
    displacements: Array

    def imbalance(self) -> Array:
        """Internal less applied nodal forces."""
        raise NotImplementedError

    @cached_property
    def reactions(self) -> Array:
        """The forces that the supports apply to the model, shaped like `displacements`."""
        return apply(self.space.supports.held, self.imbalance())


@dataclass(frozen=True, eq=False)
class StaticResponse(Response):
    """States in equilibrium with the nodal `forces`."""

    forces: Array

    def imbalance(self) -> Array:
        return self.space.model.stiffness @ self.displacements - self.forces
