"""The rotations of a model that have only an artificial stiffness."""

from functools import cached_property

import numpy as np

from fem.core.arrays import Array
from fem.core.axes import unknowns_of
from fem.elements.abilities import HasArtificialStiffness
from fem.model.topology import Topology


class Drilling(Topology):
    """Where elements have such a rotation, and the energy that it takes."""

    @cached_property
    def normals(self) -> Array:
        """At each node (n, 3), the axis about which some element has only an artificial stiffness; else zero."""
        normals = np.zeros_like(self.mesh.points)
        for block in self.pooled_blocks():
            if isinstance(block, HasArtificialStiffness):
                normals[block.nodes] = block.weak_axes()[:, None]
        return normals

    @cached_property
    def folds(self) -> Array:
        """A mask of the nodes where the rotation about that axis follows the elements' own, as along a fold."""
        folds = np.zeros(self.mesh.node_count, dtype=bool)
        folds[self.site.joints] = True
        for block in self.pooled_blocks():
            if isinstance(block, HasArtificialStiffness):
                folds[block.nodes[block.followed]] = True
        return folds

    def drilling_energies(self, vector: Array) -> Array:
        """At each fold (n,), twice the strain energy that a motion (6 n,) puts in the artificial stiffness.

        Several motions (6 n, k) give (n, k).
        """
        energies = np.zeros((self.mesh.node_count, *vector.shape[1:]))
        for block in self.pooled_blocks():
            if isinstance(block, HasArtificialStiffness) and block.followed.any():
                strains = np.einsum("cru,cu...->cr...", block.artificial_rows(), vector[unknowns_of(block.nodes)])
                np.add.at(energies, block.nodes, strains**2)
        energies[~self.folds] = 0
        return energies
