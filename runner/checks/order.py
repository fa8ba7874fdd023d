"""`quantity: order`."""

import math
from typing import TYPE_CHECKING, Annotated, Any

import numpy as np
from pydantic import PlainValidator, ValidationInfo, WithJsonSchema

from runner import limits
from runner.case.parameters import ReportedError
from runner.case.spec import key
from runner.case.values import Count, must
from runner.checks.quantities import read_quantity
from runner.checks.quantity import Quantity, Reading
from runner.checks.richardson import trend
from runner.steps.step import Plan

if TYPE_CHECKING:
    from runner.building.scope import Scope


def _inner(node: Any, info: ValidationInfo) -> Quantity:
    context: Any = info.context
    quantity = read_quantity(node, context)
    if quantity is None:
        raise ReportedError
    if isinstance(quantity, Order):
        raise ValueError("an order has no order; name another quantity")
    return quantity


class Order(Quantity):
    """The observed order of convergence of a quantity. It has no value, and fails, unless convergence is monotonic."""

    of: Annotated[Quantity, PlainValidator(_inner), WithJsonSchema({"type": "object"})] = key(
        "The quantity with its selectors, as in {quantity: frequency, mode: 1}."
    )
    levels: Annotated[Count, must(lambda count: 3 <= count <= limits.LEVELS, f"from 3 to {limits.LEVELS}")] = key(
        "How many meshes, each with half the cell size of the last. The finest three count.", 3
    )

    def planned(self, scope: "Scope") -> tuple[Plan | None, Reading]:
        inner = self.of if self.of.step else self.of.model_copy(update={"step": self.step})
        plan, coarse = inner.planned(scope)
        if len(coarse.labels) > 1:
            raise self.fault("of", "an order is that of a single value; use a displacement at a point")
        readings = [inner.planned(scope.finer(level))[1] for level in range(self.levels - 1, self.levels - 4, -1)]

        def value() -> float:
            values = [float(np.ravel(each.values())[0]) for each in readings[::-1]]
            order = trend([abs(each) for each in values] if coarse.sign_key else values).order
            return math.nan if order is None else order

        return plan, Reading([f"order of {coarse.labels[0]}"], value)
