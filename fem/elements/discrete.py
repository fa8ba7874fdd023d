"""Springs, dampers and point masses: diagonal in their own frames."""

from dataclasses import dataclass, field

import numpy as np

from fem.arrays import Array
from fem.axes import directions, global_axes
from fem.errors import FemError


@dataclass(frozen=True, eq=False)
class Discrete:
    """Equal elements on `nodes`: (k, 1) to the ground, or (k, 2) between two nodes.

    `values` holds six stiffnesses or damping coefficients, or the mass three times and three inertias, along the
    columns of `frame`. An element between two nodes resists their relative motion, whatever its length.
    """

    nodes: Array
    values: Array
    frame: Array = field(default_factory=global_axes)

    def __post_init__(self) -> None:
        if np.shape(self.values) != (6,) or np.min(self.values) < 0:
            raise FemError("a spring, damper or mass needs six values, none of them negative")
        if self.nodes.ndim != 2 or self.nodes.shape[1] not in (1, 2):
            raise FemError("the nodes of springs, dampers or masses are shaped (elements, 1) or (elements, 2)")

    @property
    def signs(self) -> Array:
        """Weights of an element's nodes in its extension."""
        return np.array([-1.0, 1.0])[-self.nodes.shape[1] :]

    @property
    def directions(self) -> Array:
        """The directions in which the element acts, as rows on a node's six unknowns."""
        return directions(self.frame)[self.values > 0]

    def rows(self) -> Array:
        """A such that each element's matrix is AᵀA, shaped (elements, 6, 6 n)."""
        operator = np.kron(self.signs, np.sqrt(self.values)[:, None] * directions(self.frame))
        return np.broadcast_to(operator, (len(self.nodes), *operator.shape))
