"""How the runner scales: `python -m benchmarks.scale PART...`. Linux only.

efficiency  the share of a worker's time spent in kernels on 1 s tasks, and the CPU of waiting ranks
stop        how long after a proof the other ranks stop (needs pmed40)
chain       core time of a proof in one job, and in jobs that are stopped or killed after 15 s (needs pmed33)
messages    messages a second that the real master takes in over real MPI
simulated   the real master with 1,024 simulated workers and 100,000 tasks, then the merge and report of those
memory      private and shared memory of workers at n = 2,500 on 16 ranks, and at n = 25,000
"""

import argparse
import os
import signal
import subprocess
import tempfile
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import runner
from benchmarks.processes import campaign_command, cpu_ticks, megabytes, rank_processes
from benchmarks.simulation import simulate
from runner.console.exit_status import RESUMABLE
from runner.storage.folder import open_folder
from runner.storage.state import StoredRun

_TICKS_PER_SECOND = 100
_JOB_SECONDS = 15
_GRAPH = "instances: [{rndkreg: {n: 1000, degree: 100, seed: 1}, p: 20}]\nvariants: [pscp]\n"


def _start(folder: Path, name: str, ranks: int, config: str) -> "subprocess.Popen[bytes]":
    (folder / f"{name}.yaml").write_text(config)
    command = campaign_command(ranks, folder / f"{name}.yaml", "--out", folder / name)
    return subprocess.Popen(command, stdout=subprocess.DEVNULL)


def _runs(job: "subprocess.Popen[bytes]", out: Path) -> list[StoredRun]:
    assert job.wait() == 0
    with open_folder(out) as folder:
        return list(folder.state().runs.values())


def efficiency(folder: Path) -> Iterator[str]:
    job = _start(folder, "busy", 3, _GRAPH + "seeds: 30\ntime_limit: 1\nsharing: none")
    runs = _runs(job, folder / "busy")
    for rank in (1, 2):
        own = [run for run, origin in runs if origin.rank == rank]
        span = max(run.ended for run in own) - min(run.started for run in own)
        yield f"rank {rank}: {sum(run.time for run in own) / span:.1%} of its time in kernels"

    job = _start(folder, "idle", 3, _GRAPH + "time_limit: 12")
    while len(list(folder.glob("idle/ranks/*.h5"))) < 3:
        time.sleep(0.1)
    time.sleep(3)
    ranks = rank_processes(job.pid)
    before = {rank: cpu_ticks(pid) for rank, pid in ranks.items()}
    time.sleep(8)
    shares = {rank: (cpu_ticks(pid) - before[rank]) / _TICKS_PER_SECOND / 8 for rank, pid in ranks.items()}
    job.wait()
    yield f"waiting master: {shares.pop(0):.1%} of a core; waiting worker: {min(shares.values()):.1%}"


def stop(folder: Path) -> Iterator[str]:
    # Also with the slowest method, so that other ranks are still searching when the proof comes.
    for method in ("weighted", "simple"):
        config = f"instances: [{{orlib: 40}}]\nvariants: [pncp/{method}]\nseeds: 60\ntime_limit: 30"
        runs = [run for run, _ in _runs(_start(folder, method, 5, config), folder / method)]
        proof = min(run.ended for run in runs if run.status == "optimal")
        delay, counts = max(run.ended for run in runs) - proof, Counter(run.status for run in runs)
        yield f"{method}: all stopped {delay:.3f} s after the proof; {dict(counts)}"


def chain(folder: Path) -> Iterator[str]:
    config = "instances: [{orlib: 33}]\nvariants: [pscp]\nproof: exact\nbudget: 1h"
    for name, ending in (("one job", None), ("stopped", signal.SIGTERM), ("killed", signal.SIGKILL)):
        began, jobs, status = sum(os.times()[2:4]), 0, None
        while status != 0:
            job, jobs = _start(folder, name, 0, config), jobs + 1
            with suppress(subprocess.TimeoutExpired):
                job.wait(_JOB_SECONDS if ending else None)
            if ending:
                job.send_signal(ending)
            status = job.wait()
            assert status in (0, RESUMABLE, -signal.SIGKILL)
        seconds = sum(os.times()[2:4]) - began
        assert runner.load(folder / name).cases[0].optimal
        yield f"{name}: {seconds:.1f} core seconds in {jobs} jobs"


def messages(folder: Path) -> Iterator[str]:
    (folder / "flood.yaml").write_text(_GRAPH + "seeds: 2")
    command = campaign_command(3, folder / "flood.yaml", "--out", folder / "flood", module="benchmarks.flood")
    output = subprocess.run(command, check=True, capture_output=True, text=True).stdout
    yield from (line for line in output.splitlines() if "messages" in line)


def simulated(folder: Path) -> Iterator[str]:
    yield from simulate(folder / "simulated", workers=1024, tasks=100_000)
    for command in ("merge", "report", "status"):
        began, peak = time.monotonic(), 0.0
        job = subprocess.Popen(campaign_command(0, command, folder / "simulated"), stdout=subprocess.DEVNULL)
        while job.poll() is None:
            with suppress(OSError, KeyError):
                peak = max(peak, megabytes(job.pid)["Rss"])
            time.sleep(0.05)
        assert job.returncode == 0
        yield f"{command}: {time.monotonic() - began:.1f} s, peak memory {peak:.0f} MB"


def memory(folder: Path) -> Iterator[str]:
    for n, degree, ranks, seconds in ((2500, 250, 16, 2), (25_000, 250, 3, 10)):
        config = (
            f"instances: [{{rndkreg: {{n: {n}, degree: {degree}, seed: 1}}, p: [5, 200]}}]\n"
            f"variants: [pscp, pncp]\nseeds: {ranks // 3}\ntime_limit: {seconds}"
        )
        began, job = time.monotonic(), _start(folder, f"n{n}", ranks, config)
        private = shared = 0.0
        while job.poll() is None:
            with suppress(OSError, KeyError):  # a rank has just ended
                sizes = {rank: megabytes(pid) for rank, pid in rank_processes(job.pid).items()}
                private = max([private, *(size["Anonymous"] for rank, size in sizes.items() if rank)])
                shared = max(shared, sum(size["Pss_File"] for size in sizes.values()))
            time.sleep(0.25)
        assert job.returncode == 0
        yield (
            f"n = {n}, {ranks} ranks, {time.monotonic() - began:.0f} s: at most {private:.0f} MB private per "
            f"worker, {shared:.0f} MB of mapped files in all; the matrix is {4 * n * n / 2**20:.0f} MB"
        )


def main() -> None:
    parts = {part.__name__: part for part in (efficiency, stop, chain, messages, simulated, memory)}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("parts", nargs="+", choices=parts)
    with tempfile.TemporaryDirectory() as folder:
        for name in parser.parse_args().parts:
            for line in parts[name](Path(folder)):
                print(line, flush=True)


if __name__ == "__main__":
    main()
