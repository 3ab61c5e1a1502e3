import hashlib
import pickle

import numpy as np
import pytest
from scipy import sparse
from scipy.sparse import csgraph

from jobs.errors import InputError
from jobs.instances import limits, load
from jobs.instances.cases import make_case
from jobs.instances.fixed_point import Scaled
from jobs.instances.geometry import great_circle_km
from jobs.instances.source import File
from kernels.graphs.buckets import bucket_paths
from kernels.model.on_demand import is_on_demand
from kernels.points.trigonometry import native_trigonometry
from tests.on_demand import KINDS, both_ways, small_raw

_KEYS = [3, (2, 5), np.s_[2:6], np.s_[[4, 1], 2:], np.s_[:, [3]], np.s_[[1, 2, 3], [4, 4, 0]]]
_KEYS += [np.ix_([5, 0, 2], [1, 3]), np.ix_([5], [1, 3]), np.s_[:]]


def _assert_same(stored, on_demand):
    assert is_on_demand(on_demand.distances) and not is_on_demand(stored.distances)
    for matrix, computed in zip(
        stored.distances, pickle.loads(pickle.dumps(on_demand.distances)), strict=True
    ):
        for key in _KEYS:
            assert np.array_equal(matrix[key], computed[key])


@pytest.mark.parametrize("decimals", [None, 0])
@pytest.mark.parametrize("kind", KINDS)
def test_distances_on_demand_equal_the_matrix(kind, decimals):
    _assert_same(*both_ways(small_raw(kind, 1, 30), decimals))


@pytest.mark.parametrize("rule", ["EUC_2D", "CEIL_2D", "ATT", "GEO", "MAN_2D", "MAX_2D"])
def test_tsplib_rules_hold_on_demand(rule, tmp_path, monkeypatch):
    path, points = tmp_path / "map.tsp", np.random.default_rng(0).uniform(0, 80, (9, 2)).round(2)
    nodes = "".join(f"{node} {x} {y}\n" for node, (x, y) in enumerate(points, 1))
    path.write_text(f"DIMENSION: 9\nEDGE_WEIGHT_TYPE: {rule}\nNODE_COORD_SECTION\n{nodes}")
    stored = load(File(path), fresh=True)
    monkeypatch.setattr(limits, "MATRIX_ENTRIES", 0)
    _assert_same(stored, load(File(path)))
    assert load(File(path)).digest == load(File(path), fresh=True).digest


def test_the_digest_follows_the_distances():
    digests = [
        both_ways(small_raw(kind, seed, 12), decimals)[1].digest
        for kind in KINDS
        for seed, decimals in ((0, 0), (1, 0), (1, 1))
    ]
    assert len(set(digests)) == len(digests)


def test_site_distances_from_another_file_need_a_matrix(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MATRIX_ENTRIES", 0)
    for name, length in (("roads", 1), ("rails", 5)):
        (tmp_path / f"{name}.csv").write_text(f"from,to,length\na,b,{length}\nb,c,1\n")
    source = File(tmp_path / "roads.csv", site_distances=tmp_path / "rails.csv")
    assert not is_on_demand(load(source, fresh=True).distances)


@pytest.mark.parametrize("kind", ["grid", "roads"])
def test_a_listed_site_is_its_own_client(kind):
    stored, on_demand = both_ways(small_raw(kind, 0, 200).with_sites(np.arange(199, 0, -2)))
    own_site = make_case(on_demand, "neighbour", 4).own_site
    assert own_site.tolist() == make_case(stored, "neighbour", 4).own_site.tolist()
    assert own_site[:4].tolist() == [-1, 99, -1, 98]


def test_too_many_places_are_refused(monkeypatch):
    raw = small_raw("grid", 0, 12)
    monkeypatch.setattr(limits, "MAX_PLACES", 11)
    with pytest.raises(InputError, match="12 places are past the limit of 11"):
        both_ways(raw)


@pytest.mark.parametrize(("kind", "decimals"), [("roads", 1), ("listed sites", 1), ("grid", None)])
def test_a_network_with_many_clients_has_no_matrix(kind, decimals, monkeypatch):
    monkeypatch.setattr(limits, "MATRIX_NODES", 25)
    assert Scaled(small_raw(kind, 0, 30), decimals).on_demand == (kind != "grid")


def test_buckets_give_the_lengths_of_dijkstra():
    rng = np.random.default_rng(0)
    for spread in (0, 1, 8):
        tails, heads = np.c_[[np.arange(200), np.roll(np.arange(200), 1)], rng.integers(0, 200, (2, 300))]
        lengths = np.exp(rng.normal(0, spread, 500)) * rng.integers(0, 4, 500)
        arcs = sparse.csr_array((lengths, (tails, heads)))
        expected = csgraph.dijkstra(arcs)
        assert np.array_equal(bucket_paths(arcs, expected.max(), np.arange(200)), expected)


def test_great_circles_have_the_same_bits_on_every_machine():
    points = np.random.default_rng(0).integers(-(10**6), 10**6, (300, 2)) * [180e-6, 90e-6]
    lengths = great_circle_km(points, points)
    with native_trigonometry():
        assert np.allclose(lengths, great_circle_km(points, points), rtol=1e-13, atol=1e-11)
    assert hashlib.sha256(lengths.astype("<f8").tobytes()).hexdigest()[:16] == "b356f7a25a1e420b"
