"""Pictures of models and of their motions, in parallel projection."""

import io
from typing import Any

import numpy as np
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure

from fem import Model
from fem.arrays import Array, unit

_TOWARDS_VIEWER = unit(np.array([0.55, -1.0, 0.85]))
_RIGHT = unit(np.cross([0, 0, 1], _TOWARDS_VIEWER))
_VIEW = np.column_stack([_RIGHT, np.cross(_TOWARDS_VIEWER, _RIGHT), _TOWARDS_VIEWER])
_MOST_EDGES = 6000


def new_figure(width: float, height: float) -> Figure:
    return Figure(figsize=(width, height), dpi=90, layout="constrained")


def png(figure: Figure) -> bytes:
    stream = io.BytesIO()
    figure.savefig(stream, format="png", metadata={"Software": None})
    return stream.getvalue()


def _draw(axes: Any, model: Model, points: Array, colours: Array | None = None) -> Array:
    """Draws the elements, the far cells first. Returns where the nodes fall."""
    seen = points @ _VIEW
    blocks = [nodes[:, [0, 1, 2, -1]] for _, _, nodes in model.mesh.blocks(model.shell_cells)]
    if blocks:
        cells = np.vstack(blocks)
        cells = cells[np.argsort(seen[cells, 2].mean(axis=1))]
        edges = {"edgecolors": "#33415560", "linewidths": 0.3} if len(cells) < _MOST_EDGES else {"antialiased": False}
        surface = PolyCollection(seen[cells, :2], facecolors="#cfe0f3", cmap="RdYlBu_r", **edges)
        if colours is not None:
            surface.set(array=colours[cells].mean(axis=1), clim=(-1, 1))
        axes.add_collection(surface)
    for each in (*model.springs, *model.dampers):
        if each.nodes.shape[1] == 2:
            axes.add_collection(LineCollection(list(seen[each.nodes, :2]), colors="#2f7d4a", linewidths=1.5))
        axes.plot(*seen[each.nodes.ravel(), :2].T, "s", color="#2f7d4a", markersize=4)
    for each in model.masses:
        axes.plot(*seen[each.nodes.ravel(), :2].T, "o", color="#1c2430", markersize=8)
    axes.set_aspect("equal", adjustable="datalim")
    axes.autoscale()
    axes.set_axis_off()
    return seen[:, :2]


def model_picture(model: Model) -> bytes:
    """The mesh, with a mark on each held node that is darker the more directions are held."""
    figure = new_figure(5.0, 3.2)
    axes = figure.subplots()
    seen = _draw(axes, model, model.mesh.points)
    held = np.einsum("tii->t", model.supports.held).reshape(-1, 2).sum(axis=1).round()[model.active_nodes]
    for count in np.unique(held[held > 0]):
        colour = (0.95 - 0.07 * count, 0.62 - 0.1 * count, 0.1)
        axes.plot(
            *seen[model.active_nodes[held == count]].T, "^", color=colour, markersize=4, label=f"{count:.0f} held"
        )
    if held.any():
        axes.legend(loc="upper right", frameon=False, fontsize=8)
    for name, (x, y, _) in zip("xyz", _VIEW, strict=True):
        tip, arrow = (0.06 + 0.07 * x, 0.08 + 0.11 * y), {"arrowstyle": "<-", "color": "#525c69", "shrinkB": 0}
        axes.annotate(name, (0.06, 0.08), tip, xycoords="axes fraction", arrowprops=arrow, fontsize=8)
    return png(figure)


def motions_picture(model: Model, motions: Array, titles: list[str]) -> bytes:
    """Deformed shapes (6 n, k), magnified, and coloured by their largest component."""
    columns = min(len(titles), 3)
    rows = -(-len(titles) // columns)
    figure = new_figure(3.5 * columns, 2.3 * rows)
    for index, (motion, title) in enumerate(zip(motions.T, titles, strict=True), 1):
        moves = motion.reshape(-1, 6)[:, :3]
        peak = np.abs(moves).max()
        moves = moves / peak if peak > 1e-9 * np.abs(motion * model.weights()).max() else 0 * moves
        axes = figure.add_subplot(rows, columns, index)
        _draw(
            axes,
            model,
            model.mesh.points + 0.08 * model.mesh.extent * moves,
            moves[:, np.abs(moves).max(axis=0).argmax()],
        )
        axes.set_title(title, fontsize=9)
    return png(figure)
