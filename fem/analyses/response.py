"""The result type that every analysis shares."""

from dataclasses import dataclass
from functools import cached_property

from fem.arrays import Array
from fem.constraints import apply
from fem.errors import FemError
from fem.spaces import Space


@dataclass(frozen=True, eq=False)
class Response:
    """States of a model, one a column: `displacements` is shaped (6 n, states)."""

    space: Space
    displacements: Array

    def column(self, rank: int) -> int:
        """The column of the state with this number, counted from 1."""
        if not 1 <= rank <= self.displacements.shape[1]:
            raise FemError(f"mode {rank} was not computed: the step has modes 1 to {self.displacements.shape[1]}")
        return rank - 1

    def imbalance(self) -> Array:
        """Internal less applied nodal forces."""
        raise NotImplementedError

    @cached_property
    def reactions(self) -> Array:
        """The forces that the supports apply to the model, shaped like `displacements`."""
        supports = self.space.supports
        return apply(supports.held, self.space.without_link_forces(self.imbalance(), supports))


@dataclass(frozen=True, eq=False)
class StaticResponse(Response):
    """States in equilibrium with the nodal `forces`."""

    forces: Array

    def imbalance(self) -> Array:
        return self.space.model.stiffness @ self.displacements - self.forces
