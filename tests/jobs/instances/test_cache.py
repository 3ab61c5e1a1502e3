import errno
import os
import signal
import subprocess
import sys
import time
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

from jobs.instances import cache, entry, limits, load
from jobs.instances.source import File, RegularGraph
from tests.jobs.instances.helpers import lengths, refused

GRAPH = "3 2 1\n1 2 5\n2 3 6\n"
PATHS = [[0, 5, 11], [5, 0, 6], [11, 6, 0]]
LOADER = """
import fcntl, os, sys, time
from jobs.instances import cache, load
from jobs.instances.source import File, RegularGraph

def write_slowly(*arguments, write=cache.write_entry):
    print("built")
    time.sleep(0.3)
    write(*arguments)

def no_locks(*_):
    raise OSError("locks are not supported")

cache.write_entry = write_slowly
{setup}
print(load(File(sys.argv[1])).distances.by_client.tolist())
print({{"scipy", "numba", "openpyxl"}} & sys.modules.keys() or "light")
"""


@pytest.fixture
def start(tmp_path, matrices):
    """Start a process that loads the graph through the test's cache."""
    (tmp_path / "input.csv").write_text(GRAPH)

    def start(setup=""):
        command = [sys.executable, "-c", LOADER.format(setup=setup), tmp_path / "input.csv"]
        environment = os.environ | {"PCENTER_CACHE": str(matrices.parent)}
        return subprocess.Popen(command, env=environment, stdout=subprocess.PIPE, text=True)

    return start


def test_many_processes_build_once_and_the_rest_import_little(start):
    outputs = [process.communicate()[0] for process in [start() for _ in range(4)]]
    assert sorted(outputs) == [f"{PATHS}\nlight\n"] * 3 + [f"built\n{PATHS}\n{{'scipy'}}\n"]


def test_processes_agree_without_locks(start, matrices):
    outputs = [process.communicate()[0] for process in [start("fcntl.flock = no_locks") for _ in range(2)]]
    assert all(str(PATHS) in output for output in outputs)
    assert {path.suffix for path in matrices.iterdir()} == {".bin", ".lock"}


def test_a_killed_builder_blocks_no_one_and_is_cleaned_up(start, read, matrices):
    process = start("os.fsync = lambda _: os.kill(os.getpid(), 9)")
    process.communicate()
    assert process.returncode == -signal.SIGKILL
    [leftover] = matrices.glob("*.tmp")
    os.utime(leftover, (0, 0))
    assert lengths(read(GRAPH)) == PATHS
    assert not leftover.exists()


def test_one_read_only_mapping_serves_as_all_three_matrices(read):
    by_client, by_site, between = read(GRAPH).distances
    assert by_client is by_site is between
    assert by_client.flags.c_contiguous and by_client.flags.aligned
    assert not by_client.flags.writeable and not by_client.flags.owndata


def test_the_key_is_the_content_and_the_options(read, matrices):
    first = read(GRAPH)
    assert read(GRAPH).digest == first.digest and len(list(matrices.glob("*.bin"))) == 1
    assert lengths(read(GRAPH.replace("6", "7")))[0] == [0, 5, 12]
    assert read(GRAPH, decimals=1).distances.by_client[0, 1] == 50
    assert lengths(first) == PATHS


def test_the_remembered_digest_of_a_large_file_follows_an_edit(read, monkeypatch, matrices):
    monkeypatch.setattr(cache, "_REMEMBERED_SIZE", 0)
    monkeypatch.setattr(cache, "_SETTLED_SECONDS", -1)
    assert lengths(read(GRAPH)) == PATHS and list(matrices.glob("*.sha256"))
    time.sleep(0.05)
    assert lengths(read(GRAPH.replace("6", "7")))[0] == [0, 5, 12]


@pytest.mark.parametrize("mapped_from", [0, 2**25])
@pytest.mark.parametrize(
    "damage",
    [
        lambda data: b"",
        lambda data: data[:-1],
        lambda data: bytes(len(data)),
        lambda data: data[:4] + b"\x01" + data[5:],
        lambda data: data.replace(b"OR-Library", b"OR-Librarx"),
    ],
)
def test_a_damaged_entry_is_built_again(read, matrices, monkeypatch, damage, mapped_from):
    monkeypatch.setattr(entry, "_MAPPED_FROM", mapped_from)
    read(GRAPH)
    [path] = matrices.glob("*.bin")
    status, damaged = path.stat(), damage(path.read_bytes())
    path.write_bytes(damaged)
    os.utime(path, ns=(status.st_atime_ns, status.st_mtime_ns))
    assert lengths(read(GRAPH)) == PATHS
    assert path.read_bytes() == damaged and len(list(matrices.glob("*.bin"))) == 2


def test_a_fresh_load_trusts_no_entry(read, tmp_path, matrices):
    read(GRAPH)
    [path] = matrices.glob("*.bin")
    read(GRAPH.replace("6", "7"))
    [other] = set(matrices.glob("*.bin")) - {path}
    path.write_bytes(other.read_bytes())
    assert lengths(read(GRAPH)) != PATHS
    assert lengths(load(File(tmp_path / "input.csv"), fresh=True)) == PATHS


@pytest.mark.parametrize("mapped_from", [0, 2**25])
def test_an_instance_holds_no_file_descriptor(read, monkeypatch, mapped_from):
    monkeypatch.setattr(entry, "_MAPPED_FROM", mapped_from)
    read(GRAPH)
    before = len(list(Path("/proc/self/fd").iterdir()))
    instances = [read(GRAPH) for _ in range(20)]
    assert len(list(Path("/proc/self/fd").iterdir())) <= before and lengths(instances[0]) == PATHS


def fill_the_disk(_):
    raise OSError(errno.ENOSPC, "No space left on device")


def test_on_a_full_disk_a_small_instance_stays_in_memory(read, matrices, monkeypatch):
    monkeypatch.setattr(os, "fsync", fill_the_disk)
    instance = read(GRAPH)
    assert lengths(instance) == PATHS and "No space left" in instance.notes[-1]
    assert [path.suffix for path in matrices.iterdir()] == [".lock"]


def test_on_a_full_disk_a_large_instance_is_refused(read, monkeypatch):
    monkeypatch.setattr(cache.shutil, "disk_usage", lambda _: SimpleNamespace(free=10**6))
    with refused("need 144.0 MB of disk...only 1.0 MB is free...PCENTER_CACHE"):
        read("x,y\n" + "1,2\n" * 6000)
    with refused("rndkreg-n6000-k4-s0: the distances need 144.0 MB of disk"):
        load(RegularGraph(6000, 4, 0))


def test_too_little_memory_is_refused_with_the_size_needed(read, monkeypatch):
    monkeypatch.setattr(limits, "memory_available", lambda: 10**9)
    with refused("25,000 clients by 25,000 sites need 2.5 GB of memory, and 1.0 GB is available"):
        read("25000 1 1\n1 2 3\n")


@pytest.mark.parametrize(
    "cgroup, files",
    [
        (
            "0::/job/step",
            {"job/step/memory.max": "max", "job/memory.max": 9000, "job/memory.current": 5000}
            | {"job/memory.stat": "anon 4000\nactive_file 300\ninactive_file 700"},
        ),
        (
            "3:cpu:/\n4:memory:/not/mounted/in/a/container",
            {"memory/memory.limit_in_bytes": 9000, "memory/memory.usage_in_bytes": 5000}
            | {"memory/memory.stat": "total_inactive_file 1000"},
        ),
    ],
)
def test_cgroup_limits_count(tmp_path, cgroup, files):
    tree = {f"sys/fs/cgroup/{name}": text for name, text in files.items()}
    for name, text in (tree | {"proc/self/cgroup": cgroup, "proc/meminfo": "MemAvailable: 64 kB"}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(f"{text}\n")
    assert limits.memory_available(tmp_path) == 5000


def test_a_matrix_of_many_blocks_is_stored_whole(tmp_path):
    matrix = np.random.default_rng(0).integers(0, 99, (1300, 1300))
    matrix = matrix + matrix.T
    matrix[1299, 700] += 1
    np.save(tmp_path / "large.npy", matrix)
    distances = load(File(tmp_path / "large.npy")).distances
    assert np.array_equal(distances.by_client, matrix) and np.array_equal(distances.by_site, matrix.T)


@pytest.mark.parametrize("name, message", [("absent.csv", "absent.csv: no such file"), ("", "is a folder")])
def test_a_path_that_is_no_file(tmp_path, name, message):
    with refused(message):
        load(File(tmp_path / name))
