import numpy as np
import pytest
from numpy.testing import assert_allclose

import fem
from fem.mesh.locate import interpolation
from fem.mesh.quality import area_vectors
from fem.mesh.refine import subdivide
from tests.mesh_files import FROM_GMSH
from tests.models import distorted

both_cells = pytest.mark.parametrize("cells", ["TRIA3", "QUAD4"])


@both_cells
def test_interpolation_reproduces_positions_anywhere(cells):
    turn = fem.rotation([1, 2, 3], 50)
    mesh = distorted(fem.rectangle((1, 1), (5, 5), cells)).placed(turn)
    points = np.vstack([np.random.default_rng(0).random((200, 3)) * [1, 1, 0] @ turn.T, mesh.points])
    weights = interpolation(mesh, points)
    assert_allclose(weights @ mesh.points, points, atol=1e-11)
    assert_allclose(weights.sum(axis=1), 1)
    with pytest.raises(fem.FemError, match="is on no element"):
        interpolation(mesh, np.array([[1.01, 0.5, 0]]) @ turn.T)


@both_cells
def test_subdividing_a_rectangle_gives_the_finer_rectangle(cells):
    def positions(points):
        return sorted(map(tuple, points.round(9).tolist()))

    halved, finer = subdivide(fem.rectangle((2, 1), (3, 2), cells)), fem.rectangle((2, 1), (6, 4), cells)
    assert positions(halved.points[halved.cells[cells]].mean(axis=1)) == positions(
        finer.points[finer.cells[cells]].mean(axis=1)
    )
    assert (area_vectors(halved.points[halved.cells[cells]])[:, 2] > 0).all()
    for name, members in finer.node_groups.items():
        assert positions(halved.points[halved.node_groups[name]]) == positions(finer.points[members])


def test_subdividing_a_file_mesh_keeps_its_groups():
    mesh = subdivide(fem.read_mesh(FROM_GMSH / "plate41.msh"))
    assert {name: len(cells) for name, cells in mesh.cell_groups.items()} == {
        "origin": 1,
        "outer edge": 48,
        "plate": 192,
        "left": 64,
        "GM7": 128,
    }
    assert mesh.points[mesh.nodes_of(mesh.cell_groups["left"]), 0].max() == pytest.approx(1)
