import gzip
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest

from jobs.instances import fetch
from tests.jobs.instances.helpers import refused

FILES = {1: b"2 1 1\n1 2 5\n", 2: b"3 2 1\n1 2 5\n2 3 6\n"}
TSP = b"NAME: t\nDIMENSION: 2\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 3.0e+00 5\nEOF\n"


@pytest.fixture
def server(tmp_path, monkeypatch):
    """Three mirrors on loopback: one empty, one with other numbers, one right but for its line ends."""
    for mirror, change in {"wrong": (b"5", b"4"), "right": (b"\n", b" \r\n")}.items():
        (tmp_path / mirror).mkdir()
        for number, data in FILES.items():
            (tmp_path / mirror / f"pmed{number}.txt").write_bytes(data.replace(*change))
        (tmp_path / mirror / "packed.tsp.gz").write_bytes(gzip.compress(TSP.replace(*change)))
        (tmp_path / mirror / "plain.tsp").write_bytes(TSP.replace(*change))

    class Handler(SimpleHTTPRequestHandler):
        def log_request(self, *_):
            server.requests.append(self.path)

    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Handler, directory=tmp_path)) as server:
        server.requests, server.url = [], f"http://127.0.0.1:{server.server_port}"
        digests = {
            "orlib": {f"pmed{number}.txt": fetch.numbers_digest(data) for number, data in FILES.items()},
            "tsplib": {name: fetch.numbers_digest(TSP) for name in ("packed.tsp", "plain.tsp")},
        }
        mirrors = [f"{server.url}/{name}" for name in ("empty", "wrong", "right")]
        monkeypatch.setattr(fetch, "expected_digests", digests.get)
        monkeypatch.setattr(fetch, "MIRRORS", {"orlib": mirrors, "tsplib": mirrors})
        monkeypatch.setenv("PCENTER_DATA", str(tmp_path / "data"))
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        yield server
        server.shutdown()


def test_mirrors_are_tried_in_order_and_the_good_one_is_kept(server):
    folder = fetch.fetch("orlib")
    assert server.requests == ["/empty/pmed1.txt", "/wrong/pmed1.txt", "/right/pmed1.txt", "/right/pmed2.txt"]
    assert (folder / "pmed2.txt").read_bytes().split() == FILES[2].split()


def test_only_missing_or_damaged_files_are_fetched(server):
    folder = fetch.fetch("orlib", url=f"{server.url}/right/")
    server.requests.clear()
    fetch.fetch("orlib")
    assert server.requests == []
    (folder / "pmed2.txt").write_bytes(FILES[2][:9])
    fetch.fetch("orlib", url=f"{server.url}/right")
    assert server.requests == ["/right/pmed2.txt"]


@pytest.mark.parametrize("mirror, cause", [("wrong", "its numbers are not OR-Library's"), ("empty", "404")])
def test_a_bad_source_leaves_nothing_behind(server, tmp_path, mirror, cause):
    with refused(f"could not fetch pmed1.txt...{cause}"):
        fetch.fetch("orlib", url=f"{server.url}/{mirror}")
    assert not list((tmp_path / "data" / "orlib").iterdir())


def test_tsplib_files_are_fetched_packed_or_plain(server):
    folder = fetch.fetch("tsplib", ["packed"])
    assert [path.name for path in folder.iterdir()] == ["packed.tsp"]
    fetch.fetch("tsplib")
    assert [path.read_bytes().split() for path in folder.iterdir()] == [TSP.split()] * 2
    with refused("knows no TSPLIB file other; it knows packed, plain"):
        fetch.fetch("tsplib", ["other"])


@pytest.mark.parametrize(
    "packed",
    [gzip.compress(TSP)[:-12], gzip.compress(TSP.replace(b"EUC", b"MAN"))],
    # gzip output holds the time, and parallel test processes must agree on each test's name.
    ids=["cut", "altered"],
)
def test_a_cut_or_altered_tsplib_file_is_refused(server, tmp_path, packed):
    (tmp_path / "right" / "packed.tsp.gz").write_bytes(packed)
    with refused("could not fetch packed.tsp"):
        fetch.fetch("tsplib")


@pytest.mark.parametrize("collection", ["orlib", "tsplib"])
def test_the_digests_are_those_of_the_real_files(data_dir, collection):
    for name, digest in fetch.expected_digests(collection).items():
        path = data_dir / collection / name
        data = (
            path.read_bytes() if path.exists() else gzip.decompress(path.with_suffix(".tsp.gz").read_bytes())
        )
        assert fetch.numbers_digest(data) == digest
