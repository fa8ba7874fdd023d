"""The sparse sums and the row strips, against plain sums and SciPy's own indexing."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import sparse
from threadpoolctl import threadpool_limits

from fem.core.arrays import determinants, inverses
from fem.core.threads import consume, helper_thread
from fem.model import assembly
from fem.solvers import row_strips

NODES = 40


def any_chunks():
    """Of several sizes and widths, with repeated nodes in some cells, and with the last nodes in none."""
    random = np.random.default_rng(0)
    shapes = [(30, 4, 6), (1, 1, 3), (0, 2, 6), (25, 10, 3), (7, 2, 6), (30, 4, 6)]
    return [
        (random.integers(NODES - 3, size=(cells, size)), random.standard_normal((cells, size * width, size * width)))
        for cells, size, width in shapes
    ]


def assembled(chunks):
    return assembly.Pattern(NODES, [nodes for nodes, _ in chunks]).assemble(chunks)


def test_it_is_the_plain_sum_and_a_second_thread_changes_no_digit(monkeypatch):
    monkeypatch.setattr(assembly, "_WORTH_ADDING", 1)
    chunks = any_chunks()
    expected = np.zeros((6 * NODES, 6 * NODES))
    for nodes, matrices in chunks:
        for own, matrix in zip(nodes, matrices, strict=True):
            unknowns = (6 * own[:, None] + np.arange(len(matrix) // len(own))).ravel()
            np.add.at(expected, np.ix_(unknowns, unknowns), matrix)
    with threadpool_limits(1):
        alone = assembled(chunks)
    with threadpool_limits(2):
        helped = assembled(chunks)
    assert_allclose(alone.toarray(), expected, atol=1e-13)
    assert alone.nnz == np.count_nonzero(expected)
    assert np.array_equal(alone.toarray(), helped.toarray())


@pytest.mark.parametrize("faulty", [0, 2])
def test_a_fault_on_the_helper_thread_is_raised(faulty):
    with threadpool_limits(2), pytest.raises(ZeroDivisionError):
        consume(lambda item: 1 / (item - faulty), range(3))


@pytest.mark.parametrize("entries", [7, 10**6])
def test_strips_give_the_product_and_the_submatrix(monkeypatch, entries):
    monkeypatch.setattr(row_strips, "_STRIP_ENTRIES", entries)
    random = np.random.default_rng(1)
    values = random.standard_normal((60, 60)) * (random.random((60, 60)) < 0.5) * (np.arange(60) % 7 > 0)[:, None]
    values = values * values.T + np.diag(values[1])
    matrix = sparse.csr_array(values)
    vectors = random.standard_normal((45, 3))
    kept = random.permutation(60)[:45]
    expected = values[np.ix_(kept, kept)]
    with threadpool_limits(2):
        part = row_strips.sorted_submatrix(matrix, kept)
        strips = row_strips.SymmetricStrips(matrix, kept)
        with helper_thread():
            assert_allclose(strips @ vectors, expected @ vectors, atol=1e-13)
        assert_allclose(strips.projected(sparse.csr_array(vectors)).toarray(), vectors.T @ expected @ vectors)
    assert np.array_equal(part.toarray(), expected)
    assert part.has_canonical_format
    assert np.array_equal(matrix.toarray(), values)


@pytest.mark.parametrize("size", [2, 3])
def test_small_determinants_and_inverses(size):
    stack = np.random.default_rng(2).standard_normal((5, 4, size, size))
    assert_allclose(determinants(stack), np.linalg.det(stack), rtol=1e-11)
    assert_allclose(inverses(stack), np.linalg.inv(stack), rtol=1e-10)
