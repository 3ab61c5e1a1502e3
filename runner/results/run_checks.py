"""Whether the stored runs tell the truth: their values, statuses and traces."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from typing import get_args

from jobs.tasks import PROVER, Settings, Task
from runner.storage.manifest import Manifest
from runner.storage.rank_reader import read_rank_file
from runner.storage.rank_rows import RankRows
from runner.storage.records import NOTHING, Run, Status
from runner.storage.state import StoredState, runs_in

_Trace = list[tuple[float, int, int]]
"""Times, iterations and values."""


def run_faults(rows: RankRows, manifest: Manifest, state: StoredState) -> Iterator[tuple[int, str]]:
    """The key of a case, and what is wrong with one of its runs."""
    traces: dict[Task, _Trace] = defaultdict(list)
    for block in rows.trace():
        for key, method, seed, *step in block.tolist():
            traces[Task(key, method.decode(), seed)].append(tuple(step))
    for stored, link in zip(runs_in(rows), rows.runs["solution"].tolist(), strict=True):
        run, (key, method, seed) = stored.run, stored.run.task
        spec, name = manifest.cases[key], f"{method} seed {seed}"
        solution = rows.solutions[["case", "value"]][link].tolist() if link >= 0 else (key, NOTHING)
        if solution != (key, run.value):
            yield key, f"the value of {name} is not that of its stored solution"
        # A run that leads a proof may have proved another's solution.
        best = state.incumbents[key].value if spec.has_prover and key in state.incumbents else run.value
        leads = method == PROVER or manifest.attempts[-1]["launch"] == "solve"
        if run.status == "optimal" and (best if leads else run.value) != state.lower_bound(spec):
            yield key, f"{name} has status optimal, but no proof of that"
        if not _could_end_so(run, stored.settings(spec)):
            yield key, f"{name} has status {run.status}, which its figures contradict"
        if not (rows.damage or _fits(traces[run.task], run)):
            yield key, f"the trace of {name} does not lead to its result"
    for (key, method, seed), trace in traces.items():
        if trace and min(value for *_, value in trace) < (state.lower_bound(manifest.cases[key]) or 0):
            yield key, f"the trace of {method} seed {seed} goes below the lower bound"


def _could_end_so(run: Run, settings: Settings) -> bool:
    if run.status == "target":
        return settings.target is not None and 0 <= run.value <= settings.target
    if run.status == "limit" and run.task.method != PROVER:  # a prover may also run out of memory
        timed_out = settings.time_limit is not None and run.time >= settings.time_limit
        return timed_out or run.iterations == settings.max_iterations
    return run.value == NOTHING if run.status == "skipped" else run.status in get_args(Status)


def _fits(trace: _Trace, run: Run) -> bool:
    if run.value == NOTHING:
        return True
    if run.task.method == PROVER:  # it may have run here several times, and the traces follow one another
        return (run.time_to_best, run.value) in ((time, value) for time, _, value in trace)
    improves = all(now[2] < before[2] and now[1] >= before[1] for before, now in pairwise(trace))
    return improves and bool(trace) and trace[-1][::2] == (run.time_to_best, run.value)


def differs_from_rank_file(merged: RankRows, folder: Path) -> str | None:
    """The table that the merge did not copy truly, if the rank file is still there and whole.

    A rank that is still running has only added rows since the merge.
    """
    path = merged.origin.path(folder)
    if not path.exists() or merged.damage or (own := read_rank_file(path, merged.origin)).damage:
        return None
    for name in ("runs", "solutions", "bounds"):
        copied = getattr(merged, name).tolist()
        if copied != getattr(own, name)[: len(copied)].tolist():
            return name
    for copy, original in zip(merged.trace(), own.trace(), strict=False):
        if copy.tolist() != original[: len(copy)].tolist():
            return "traces"
    return None
