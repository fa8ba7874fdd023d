"""Placed parts, and the one model that they make side by side."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from fem.arrays import Array
from fem.axes import global_axes
from fem.mesh.mesh import join_meshes
from fem.model import Model


@dataclass(frozen=True, eq=False)
class Placement:
    """A turn about the origin, then a move."""

    rotation: Array = field(default_factory=global_axes)
    translation: Array = field(default_factory=lambda: np.zeros(3))


def join_models(parts: Mapping[str, tuple[Model, Placement]]) -> tuple[Model, dict[str, int]]:
    """The parts as one model with no node shared, and the number of each part's first node."""
    meshes = {name: model.mesh.placed(at.rotation, at.translation) for name, (model, at) in parts.items()}
    mesh, cells = join_meshes(meshes)
    starts = dict(zip(parts, np.cumsum([0, *(each.node_count for each in meshes.values())]).tolist(), strict=False))

    def moved(kind: str) -> list[Any]:
        return [
            replace(each, nodes=each.nodes + starts[name], frame=at.rotation @ each.frame)
            for name, (model, at) in parts.items()
            for each in getattr(model, kind)
        ]

    shells = [
        replace(section, cells=np.sort(numbers[section.cells]))
        for (model, _), numbers in zip(parts.values(), cells, strict=True)
        for section in model.shells
    ]
    joints = np.concatenate([model.joints + starts[name] for name, (model, _) in parts.items()])
    joined = Model(mesh, shells, moved("springs"), moved("dampers"), moved("masses"), moved("constraints"), joints)
    return joined, starts
