"""The second process that compiles on a cold cache."""

import subprocess
import sys
from pathlib import Path

import pytest

from kernels.files import compile_lock
from runner.api import compiling
from runner.tasks.messages import Kernels

VARIANTS = (Kernels("pcp", "prover"), Kernels("pcp", "weighted"))


@pytest.fixture
def started(monkeypatch):
    processes, start = [], subprocess.Popen

    def recording(*arguments, **options):
        processes.append(start(*arguments, **options))
        return processes[-1]

    monkeypatch.setattr(compiling.subprocess, "Popen", recording)
    return processes


def miss_the_cache(variant):
    compile_lock.wait_for(lambda: None, Path())


@pytest.mark.parametrize(("cold", "workers"), [(False, 2), (True, 1)])
def test_a_warm_cache_or_one_worker_starts_nothing(monkeypatch, started, cold, workers):
    monkeypatch.setattr(compiling, "warm_up", miss_the_cache if cold else lambda variant: None)
    compiling.compile_all(VARIANTS, workers)
    assert started == []


def test_a_cold_cache_starts_one_process_that_compiles(monkeypatch, started):
    def wait_for_it(variant):
        miss_the_cache(variant)
        started[0].wait()

    monkeypatch.setattr(compiling, "warm_up", wait_for_it)
    compiling.compile_all(VARIANTS, 2)
    assert [process.returncode for process in started] == [0]


def test_an_interruption_leaves_no_process_behind(monkeypatch, started):
    def interrupt(variant):
        miss_the_cache(variant)
        raise KeyboardInterrupt

    monkeypatch.setattr(compiling, "warm_up", interrupt)
    with pytest.raises(KeyboardInterrupt):
        compiling.compile_all(VARIANTS, 2)
    assert started[0].returncode is not None


def test_a_process_that_cannot_start_is_done_without(monkeypatch):
    done = []
    monkeypatch.setattr(sys, "executable", "/no/such/python")
    monkeypatch.setattr(compiling, "warm_up", lambda variant: (miss_the_cache(variant), done.append(variant)))
    compiling.compile_all(VARIANTS, 2)
    assert tuple(done) == VARIANTS
