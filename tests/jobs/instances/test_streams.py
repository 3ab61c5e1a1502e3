import gzip
import os
import threading

import pytest

import runner
from jobs.instances import streams
from tests.jobs.instances.helpers import lengths, refused

TEXTS = {
    "table": "name;x;y\r\na;0;0\r\nb;3;4\r\n",
    "orlib": "2 1 1\n1 2 5\n",
    "json": "[[0, 5], [5, 0]]",
}


@pytest.fixture(autouse=True)
def copies(tmp_path, monkeypatch):
    monkeypatch.setattr(streams, "cache_home", lambda: tmp_path / "cache")


@pytest.mark.parametrize("kind", TEXTS)
def test_gzip(read, kind):
    instance = read(gzip.compress(TEXTS[kind].encode("utf-16")), "towns.csv.gz")
    assert (instance.name, lengths(instance)) == ("towns", [[0, 5], [5, 0]])


def test_tsplib_as_it_is_handed_out(tmp_path, monkeypatch):
    content = b"DIMENSION : 2\nEDGE_WEIGHT_TYPE : EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 3 4\n"
    (tmp_path / "tsplib").mkdir()
    (tmp_path / "tsplib" / "two2.tsp.gz").write_bytes(gzip.compress(content))
    monkeypatch.setenv("PCENTER_DATA", str(tmp_path))
    instance = runner.read("two2")
    assert (instance.name, lengths(instance)) == ("two2", [[0, 5], [5, 0]])


def test_gzip_that_is_cut_short(read):
    with refused("input.csv: the gzip file is damaged or cut short"):
        read(gzip.compress(TEXTS["table"].encode())[:-9])


@pytest.mark.parametrize("pack", [bytes, gzip.compress], ids=["plain", "gzip"])
def test_standard_input(tmp_path, monkeypatch, pack):
    (tmp_path / "piped").write_bytes(pack(TEXTS["table"].encode()))
    with (tmp_path / "piped").open() as piped:
        monkeypatch.setattr("sys.stdin", piped)
        instance = runner.read("-")
        assert (instance.name, lengths(instance)) == ("stdin", [[0, 5], [5, 0]])
        with refused("standard input: it is empty"):
            runner.read("-")


def test_sites_from_a_pipe(tmp_path):
    (tmp_path / "points.csv").write_text(TEXTS["table"])
    os.mkfifo(pipe := tmp_path / "pipe")
    threading.Thread(target=pipe.write_text, args=["x,y\n0,4\n"], daemon=True).start()
    assert lengths(runner.read(tmp_path / "points.csv", sites=pipe)) == [[4], [3]]


def test_the_home_of_an_unknown_user_is_a_plain_name():
    with refused("~nobody-at-all/a.csv: no such file"):
        runner.read("~nobody-at-all/a.csv")
