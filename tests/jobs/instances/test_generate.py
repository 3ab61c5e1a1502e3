import numpy as np
import pytest

from jobs.instances import load
from jobs.instances.generate import rndkreg, write_rndkreg
from jobs.instances.source import File, RegularGraph
from kernels.graphs.paths import diameter_bound
from tests.jobs.instances.helpers import refused


@pytest.mark.parametrize(
    "n, degree", [(2, 1), (3, 2), (4, 2), (10, 3), (9, 8), (60, 2), (100, 49), (100, 50), (100, 80)]
)
def test_graphs_are_simple_regular_and_connected(n, degree):
    for seed in range(3):
        graph = rndkreg(n, degree, seed)
        assert (graph.tails < graph.heads).all()
        assert len(set(zip(graph.tails, graph.heads, strict=True))) == n * degree // 2
        assert np.bincount(np.concatenate([graph.tails, graph.heads])).tolist() == [degree] * n
        assert diameter_bound(graph) < np.inf


@pytest.mark.parametrize("degree", [40, 200, 320])
def test_nothing_is_left_of_the_ring_that_a_graph_starts_as(degree):
    graph = rndkreg(400, degree, 0)
    apart = np.minimum(graph.heads - graph.tails, 400 - (graph.heads - graph.tails))
    assert np.mean(apart <= 20) == pytest.approx(40 / 399, abs=0.01)
    assert set(graph.lengths.tolist()) == set(range(1, 101))


def test_a_seed_always_gives_the_same_file(tmp_path):
    write_rndkreg(6, 3, 1, 2, tmp_path / "graph.txt")
    assert (
        tmp_path / "graph.txt"
    ).read_text() == "6 9 2\n1 2 53\n1 3 7\n1 6 76\n2 5 54\n2 6 73\n3 4 28\n3 5 4\n4 5 3\n4 6 57\n"
    assert load(RegularGraph(200, 20, 1)).digest[:16] == "915716247ca87e1c"


def test_the_written_file_is_the_generated_instance(tmp_path):
    write_rndkreg(80, 8, 5, 7, tmp_path / "new" / "graph.txt")
    written, generated = load(File(tmp_path / "new" / "graph.txt")), load(RegularGraph(80, 8, 5))
    assert (written.p, generated.name) == (7, "rndkreg-n80-k8-s5")
    assert written.digest == generated.digest != load(RegularGraph(80, 8, 6)).digest


@pytest.mark.parametrize(
    "n, degree, seed, p, message",
    [
        (5, 3, 0, 1, "one of the two must be even"),
        (6, 6, 0, 1, "degree 2 to 5, not 6"),
        (6, 1, 0, 1, "degree 2 to 5, not 1"),
        (6, 2, -1, 1, "the seed must be"),
        (6, 2, 0, 7, "p must be from 1 to n = 6"),
        (200_000, 2, 0, 1, "need 160.0 GB of memory, and are past the limit"),
    ],
)
def test_refusals(tmp_path, n, degree, seed, p, message):
    with refused(message):
        write_rndkreg(n, degree, seed, p, tmp_path / "graph.txt")
    assert not list(tmp_path.iterdir())


def test_a_file_that_differs_is_replaced_only_by_force(tmp_path):
    path = tmp_path / "graph.txt"
    path.write_text("mine")
    with refused("exists, and would be overwritten...--force"):
        write_rndkreg(6, 3, 1, 2, path)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["mine"]
    write_rndkreg(6, 3, 1, 2, path, force=True)
    write_rndkreg(6, 3, 1, 2, path)  # the same command again loses nothing
    assert path.read_text().startswith("6 9 2\n")
