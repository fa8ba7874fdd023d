"""The steps of a deck as tasks, for a solver that is not its own."""

import numpy as np

from fem import Load, Model
from fem.elements import actions
from fem.elements.abilities import HasLength
from runner.decks.deck import Analysis
from runner.planning import loads, tasks
from runner.support.errors import UnsupportedError


def _heat(model: Model, parts: list[Load]) -> loads.Load:
    """The sum of some temperatures, provided that it has one value at each node."""
    temperatures = [each for part in parts for each in part.actions]
    rises = np.full((model.mesh.node_count, 2), np.nan)
    bends = False
    for block in model.blocks(model.cells):
        own = np.zeros((*block.nodes.shape, 2))
        for action, factor in temperatures:
            assert isinstance(action, actions.Temperature)
            if (values := action.rises(block)) is not None:
                own += factor.real * values
                bends |= isinstance(block, HasLength) and block.is_bent_by(action)
        earlier = rises[block.nodes]
        rises[block.nodes] = own
        if (np.abs(earlier - own) > 1e-9 * np.abs(own).max()).any() or not np.allclose(rises[block.nodes], own):
            raise UnsupportedError("another solver is given one temperature at each node, and this deck has several")
    forces = np.sum([each.forces for each in parts], axis=0).reshape(-1, 6)
    return loads.Heat(forces, model.cells, np.nan_to_num(rises), bends_beams=bends)


def _static(analysis: Analysis, is_preload: bool) -> tasks.Static:
    model = analysis.model
    heat = [each for each in analysis.loads if any(isinstance(own, actions.Temperature) for own, _ in each.actions)]
    described = [_heat(model, heat)] if heat else []
    has_members = any(isinstance(block, HasLength) for block in model.pooled_blocks(model.cells))
    for load in (each for each in analysis.loads if each not in heat):
        inside = [action for action, _ in load.actions]
        follows = any(getattr(each, "follows", False) or getattr(each, "softens", False) for each in inside)
        if is_preload and follows and not all(_is_gravity(each) for each in inside):
            raise UnsupportedError("another solver is given nodal forces, which do not follow the motion as these do")
        is_along = has_members and not all(
            isinstance(each, actions.FacePressure | actions.Tractions) for each in inside
        )
        described.append((loads.SpanForce if is_along else loads.Load)(load.forces.reshape(-1, 6)))
    return tasks.Static(model=model, loads=described, imposed=analysis.imposed)


def _is_gravity(action: object) -> bool:
    return isinstance(action, actions.Weight) and not action.acceleration.gradient.any()


def task_of(kind: str, analysis: Analysis) -> tasks.Task:
    if kind == "static":
        return _static(analysis, is_preload=False)
    preload = None if analysis.preload is None else _static(analysis.preload, is_preload=True)
    lower, upper = analysis.bounds
    if lower > 0 or (kind == "buckling" and (analysis.count is None or np.isfinite(lower))):
        raise UnsupportedError("another solver is asked for the lowest modes, and this step has a lower bound")
    if kind == "modal":
        band = (0.0, upper) if analysis.count is None else None
        return tasks.Modal(model=analysis.model, count=analysis.count, band=band, prestress=preload)
    assert preload is not None
    assert analysis.count is not None
    return tasks.Buckling(model=analysis.model, preload=preload, count=analysis.count, near=0, normalize="translation")
