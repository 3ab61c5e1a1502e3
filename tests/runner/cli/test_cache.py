"""The `cache` command, and the caches' limits."""

import os

import pytest

from kernels.files import cache_size
from tests.commands import run

NO_HOME = """
import os, pwd
os.environ.pop("HOME", None), os.environ.pop("XDG_CACHE_HOME", None)
pwd.getpwuid = {}.__getitem__
from runner.cli import main
raise SystemExit(main())
"""


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("PCENTER_CACHE", str(tmp_path))
    for name in ("compiled/cpu/a", "compiled/cpu/b", "compiled/cpu/c", "matrices/d", "orlib/pmed1.txt"):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_bytes(bytes(100_000))
    return tmp_path


def left(folder):
    return sorted(path.name for path in folder.rglob("*") if path.is_file())


def test_it_shows_and_clears_the_caches_and_spares_downloads(cache):
    assert "compiled: 3 files, 0.3 MB of at most 500 MB" in run("cache").stdout
    run("cache", "clear", "compiled")
    assert left(cache) == ["d", "pmed1.txt"]
    run("cache", "clear")
    assert left(cache) == ["pmed1.txt"]


@pytest.mark.parametrize(("limit", "kept"), [(250_000, ["a", "c"]), (0, ["a"])])
def test_trimming_removes_the_longest_unused_but_none_in_use(cache, monkeypatch, limit, kept):
    for used, name in enumerate("abc"):
        os.utime(cache / "compiled/cpu" / name, (used, used))
    cache_size.mark_used(cache / "compiled/cpu/a")
    monkeypatch.setattr(cache_size, "limit", lambda _: limit)
    cache_size.trim("compiled")
    assert left(cache / "compiled") == kept


def test_a_user_with_no_home_and_no_passwd_entry_is_served(cache):
    assert f"Cache: {cache}," in run("doctor", "--out", cache, program=("-c", NO_HOME)).stdout
