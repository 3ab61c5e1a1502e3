"""Kill a running campaign at random, resume it, and check after each kill that nothing is lost.

    python -m benchmarks.kills [--kills 100] [--seed 0] [--n 200]

Each kill is a SIGKILL of a worker, of the master or of the whole job, at any moment from start-up to the
merge. Each resume has another rank count. A campaign that gets to its end is compared with an undisturbed
one and verified, and then the next begins. Proofs are shared and stored at every node, so that kills meet
them in every state.
"""

import argparse
import os
import random
import signal
import subprocess
import tempfile
import time
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

import runner
from benchmarks.processes import campaign_command, descendants, has_ended, rank_processes
from jobs.tasks import PROVER
from kernels.certificates.piece import Summary
from runner.results.verification import verify
from runner.storage.folder import open_folder
from runner.storage.records import UNFINISHED, Run
from runner.storage.state import StoredState, runs_in

CONFIG = """
instances: [{rndkreg: {n: NODES, degree: 8, seed: 1}, p: [4, 7]}]
variants: [pcp, pncp, pscp]
seeds: SEEDS
max_iterations: 3000
sharing: none
proof: exact
"""


@dataclass
class Snapshot:
    runs: set[Run] = field(default_factory=set)
    values: dict[int, int] = field(default_factory=dict)
    bounds: dict[int, int] = field(default_factory=dict)
    pieces: set[tuple[int, Summary]] = field(default_factory=set)


def _command(ranks: int, config: Path, out: Path) -> list[str]:
    return campaign_command(ranks, config, "--out", out, module="benchmarks.splitting")


def check_against(before: Snapshot, out: Path) -> Snapshot:
    state, runs = StoredState(), []
    with open_folder(out, must_exist=False) as folder:
        for rank_rows in folder.rows_by_rank():
            state.add(rank_rows)
            runs += [run for run, _ in runs_in(rank_rows) if run.status not in (*UNFINISHED, "stopped")]
    values = {key: best.value for key, best in state.incumbents.items()}
    bounds = {key: proofs[-1].lower_bound for key, proofs in state.certificates.items()}
    pieces = {(key, piece.summary) for key, stored in state.pieces.items() for piece in stored}
    assert not folder.warnings, folder.warnings
    assert len({run.task for run in runs}) == len(runs), "a task ran twice"
    assert before.runs <= set(runs), "a finished task is lost"
    assert all(values[key] <= value for key, value in before.values.items()), "an incumbent is lost"
    assert all(bounds[key] >= bound for key, bound in before.bounds.items()), "a bound is lost"
    assert before.pieces <= pieces, "a piece of a proof is lost"
    return Snapshot(set(runs), values, bounds, pieces)


def run_and_kill(
    config: Path, out: Path, before: Snapshot, rng: random.Random
) -> tuple[str, Snapshot] | None:
    """What was killed and when, and what was on disk just before. None if the campaign ended first."""
    command = _command(rng.choice([0, 2, 3, 4]), config, out)
    rank_files = len(list(out.glob("ranks/*.h5")))
    job = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)

    def merging() -> bool:
        return any(path.stat().st_mtime > began for path in out.glob(".results.h5.*"))

    began, moment = time.time(), rng.choices(["start-up", "work", "merge"], [1, 6, 1])[0]
    while job.poll() is None and moment != "start-up" and len(list(out.glob("ranks/*.h5"))) == rank_files:
        time.sleep(0.01)
    deadline = time.monotonic() + (3600 if moment == "merge" else rng.uniform(0.1, 1.5))
    with suppress(FileNotFoundError):  # the merge has just renamed its file
        while job.poll() is None and time.monotonic() < deadline and not merging():
            time.sleep(0.002)
        moment = "merge" if merging() else moment
    if moment == "work":
        before = check_against(before, out)
    everyone, ranks = descendants(job.pid), rank_processes(job.pid)
    victims = {"job": everyone}
    if len(ranks) > 1 and 0 in ranks:
        victims |= {"master": [ranks.pop(0)], "worker": [rng.choice(list(ranks.values()))]}
    victim = rng.choice(list(victims))
    if job.poll() is None:
        for pid in victims[victim]:
            with suppress(ProcessLookupError):
                os.kill(pid, signal.SIGKILL)
    status = job.wait(timeout=200)
    while not all(map(has_ended, everyone)):
        time.sleep(0.01)
    return None if status == 0 else (f"{victim} during {moment}", before)


def outcome(out: Path) -> list[object]:
    """All that does not depend on clocks or ranks."""
    campaign = runner.load(out)
    searches = [replace(run, time=0, time_to_best=0, rank=0) for run in campaign.runs if run.method != PROVER]
    return [*searches, *(replace(case, centers=()) for case in campaign.cases)]


def survive_kills(folder: Path, kills: int, seed: int, n: int = 80) -> Counter[str]:
    """Raises `AssertionError` at the first loss. Returns how many kills of each kind there were."""
    rng, config = random.Random(seed), folder / "config.yaml"
    config.write_text(CONFIG.replace("SEEDS", str(min(20, 3 * kills))).replace("NODES", str(n)))

    def complete(out: Path) -> list[object]:
        subprocess.run(_command(3, config, out), check=True, stdout=subprocess.DEVNULL)
        assert not verify(out).faults
        return outcome(out)

    expected = complete(folder / "undisturbed")
    done: Counter[str] = Counter()
    while done.total() < kills:
        out, snapshot = Path(tempfile.mkdtemp(dir=folder)), Snapshot()
        while done.total() < kills and len(snapshot.runs) < len(expected):
            if (killed := run_and_kill(config, out, snapshot, rng)) is None:
                break
            pieces, snapshot = len(snapshot.pieces), check_against(killed[1], out)
            done[killed[0] + ", with new pieces of a proof" * (len(snapshot.pieces) > pieces)] += 1
        assert complete(out) == expected, "the results differ from those of an undisturbed campaign"
        check_against(snapshot, out)
    return done


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--kills", type=int, default=100)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--n", type=int, default=200, help="the nodes of the graph; more make longer proofs")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        done = survive_kills(Path(folder), options.kills, options.seed, options.n)
    for kind, count in sorted(done.items()):
        print(f"{count:4} kills of the {kind}")
    print(f"{done.total()} kills: nothing lost, nothing run twice")


if __name__ == "__main__":
    main()
