"""The table of quantities."""

from runner.case.spec import Context
from runner.case.tagged import tag_of
from runner.case.tree import Node
from runner.checks.quantity import Quantity
from runner.registry import Registry

QUANTITIES = Registry[type[Quantity]](
    "runner.checks",
    frequency="modal_values.Frequency",
    modal_mass="modal_values.ModalMass",
    effective_mass="modal_values.EffectiveMass",
    participation_factor="modal_values.ParticipationFactor",
    mac="modal_values.Mac",
    indicator="modal_values.Indicator",
    displacement="motions.Displacement",
    velocity="motions.Velocity",
    acceleration="motions.Acceleration",
    shape="motions.ShapeOnLine",
    reaction="forces.Reaction",
    spring_force="forces.SpringForce",
    membrane_force="forces.MembraneForce",
    bending_moment="forces.BendingMoment",
    mass="masses.Mass",
    free_mass="masses.FreeMass",
    mass_share="masses.MassShare",
    order="order.Order",
)


def read_quantity(node: Node, context: Context) -> Quantity | None:
    name = tag_of(node, "quantity", QUANTITIES, context)
    return None if name is None else QUANTITIES[name].read(node, context)
