"""Flat cells in their own frames: z along the normal, x along the first edge."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fem.arrays import Array, transposed, unit
from fem.mesh.quality import area_vectors
from fem.mesh.shapes import SHAPES, Rule, Shape


@dataclass(frozen=True, eq=False)
class Sample:
    """Natural points in every cell, with the inverse Jacobian (cells, points, 2, 2) and the area each stands for."""

    points: Array
    inverse: Array
    areas: Array


@dataclass(frozen=True, eq=False)
class Facets:
    """`axes` (cells, 3, 3) holds the local axes as rows; `heights` is how far a warped cell's nodes are off it."""

    shape: Shape
    axes: Array
    xy: Array
    heights: Array

    @classmethod
    def of(cls, corners: Array) -> "Facets":
        """From corner positions (cells, nodes, 3)."""
        normal = unit(area_vectors(corners))
        relative = corners - corners[:, :1]
        y_axis = unit(np.cross(normal, relative[:, 1]))
        axes = np.stack([np.cross(y_axis, normal), y_axis, normal], axis=1)
        local = relative @ transposed(axes)
        local -= local.mean(axis=1, keepdims=True)
        flat = np.abs(local[..., 2]).max(axis=1) < 1e-12 * np.abs(local).max(axis=(1, 2))
        local[flat, :, 2] = 0
        return cls(SHAPES[corners.shape[1]], axes, np.ascontiguousarray(local[..., :2]), local[..., 2])

    @cached_property
    def lengths(self) -> Array:
        return np.linalg.norm(np.roll(self.xy, -1, axis=1) - self.xy, axis=2)

    @cached_property
    def tangents(self) -> Array:
        return (np.roll(self.xy, -1, axis=1) - self.xy) / self.lengths[..., None]

    def jacobian(self, points: Array) -> Array:
        """[[x,ξ  y,ξ], [x,η  y,η]] at points (g, 2), or at (cells, g, 2) for points that differ by cell."""
        gradients = self.shape.gradients(points)
        stacked = gradients.reshape(*gradients.shape[:-3], -1, self.shape.size) @ self.xy
        return stacked.reshape(len(self.xy), -1, 2, 2)

    def sample(self, points: Array, weights: Array | float = 1.0) -> Sample:
        jacobian = self.jacobian(points)
        a, b, c, d = jacobian[..., 0, 0], jacobian[..., 0, 1], jacobian[..., 1, 0], jacobian[..., 1, 1]
        determinant = a * d - b * c
        inverse = (np.stack([d, -b, -c, a], axis=-1) / determinant[..., None]).reshape(jacobian.shape)
        return Sample(points, inverse, determinant * weights)

    def quadrature(self, rule: Rule | None = None) -> Sample:
        rule = rule or self.shape.rule
        return self.sample(rule.points, rule.weights)

    @cached_property
    def _bending_axes(self) -> Array:
        """(w, βx, βy) on a node's global unknowns, with βx = θy and βy = -θx."""
        rows = np.zeros((len(self.axes), 3, 6))
        rows[:, 0, :3], rows[:, 1, 3:], rows[:, 2, 3:] = self.axes[:, 2], self.axes[:, 1], -self.axes[:, 0]
        return rows

    def bending_to_global(self, operator: Array) -> Array:
        """An operator (cells, rows, 3 n) on each node's (w, βx, βy), as one on its six global unknowns."""
        return (operator.reshape(len(operator), -1, 3) @ self._bending_axes).reshape(*operator.shape[:2], -1)

    def membrane_to_global(self, operator: Array) -> Array:
        """The same for (u, v). A rigid link joins each node of a warped cell to the plane: u - h βx, v - h βy."""
        cells, rows = operator.shape[:2]
        in_plane = np.zeros((cells, 2, 6))
        in_plane[..., :3] = self.axes[:, :2]
        result = operator.reshape(cells, -1, 2) @ in_plane
        if self.heights.any():
            levers = operator.reshape(cells, rows, -1, 2) * self.heights[:, None, :, None]
            result -= levers.reshape(cells, -1, 2) @ self._bending_axes[:, 1:]
        return result.reshape(cells, rows, -1)


def weighted(operator: Array, areas: Array, moduli: Array | float) -> Array:
    """Rows A such that AᵀA = Σ area Bᵀ moduli B, for B shaped (cells, points, strains, unknowns)."""
    if isinstance(moduli, np.ndarray):
        operator, moduli = np.linalg.cholesky(moduli).T @ operator, 1.0
    rows = operator * np.sqrt(areas * moduli)[..., None, None]
    return rows.reshape(len(rows), -1, rows.shape[-1])
