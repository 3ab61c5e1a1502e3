"""What the workers of `solve` are given."""

import tempfile

import numpy as np

from jobs.instances import load
from jobs.instances.source import RegularGraph
from runner.transport.processes import _read_shared, _write_shared


def test_a_cached_matrix_is_not_copied_and_any_other_array_is():
    instance, own = load(RegularGraph(600, 6, 1)), np.arange(1000)
    with tempfile.TemporaryFile() as file:
        _write_shared((instance, own), file)
        assert own.nbytes < file.tell() < own.nbytes + instance.distances.by_site.nbytes // 10
        same, copy = _read_shared(file.fileno())
    assert np.array_equal(same.distances.by_site, instance.distances.by_site)
    assert np.array_equal(copy, own)
