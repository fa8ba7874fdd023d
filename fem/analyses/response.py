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

    @property
    def first_rank(self) -> int:
        return 1

    def column(self, rank: int) -> int:
        """The column of the state with this number."""
        first, last = self.first_rank, self.first_rank + self.displacements.shape[1] - 1
        if not first <= rank <= last:
            raise FemError(f"mode {rank} was not computed: the step has modes {first} to {last}")
        return rank - first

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
