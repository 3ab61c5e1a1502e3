"""An output folder as the engine's `Store`: what is left to do in it, and the record of one more attempt."""

import time
from dataclasses import replace
from pathlib import Path

from jobs.errors import InputError
from jobs.plan import Plan, warnings_for
from jobs.tasks import PROVER, Task
from kernels.model import Case
from runner.campaign.cases import CaseState
from runner.campaign.master import Master
from runner.campaign.proofs import SharedProof
from runner.console.exit_status import complain
from runner.results.checking import checked_state
from runner.results.merge import merge
from runner.storage import layout
from runner.storage.folder import await_reported_runs, open_folder
from runner.storage.records import UNFINISHED
from runner.storage.writing import StorageError, remove_temporaries, write_text
from runner.system import machine


class OutputFolder:
    def __init__(self, plan: Plan, path: Path, attempt: int = 0, launch: str | None = None) -> None:
        """Reads only. To write as well, the caller holds the lock and gives the `attempt` that it got."""
        self._plan, self._path, self._attempt, self._launch = plan, path, attempt, launch
        with open_folder(path, must_exist=False) as folder:
            self._manifest = folder.manifest
            self._manifest.admit(plan, path)
            self._state = state = checked_state(folder, plan.instances)
        for warning in state.warnings:
            complain(warning, "warning")
        self.runs = {task: stored.run for task, stored in state.runs.items()}
        self.cases = {
            spec.key: CaseState(
                spec,
                state.incumbents.get(spec.key),
                state.lower_bound(spec),
                SharedProof(state.frontier(spec.key).pieces),
            )
            for spec in plan.cases
        }
        self.pending = list(filter(self._is_pending, plan.tasks()))

    def _is_pending(self, task: Task) -> bool:
        if task not in self.runs or (status := self.runs[task].status) in UNFINISHED:
            return True
        case = self.cases[task.case]
        # A task that made way for a result, or a prover's proof, may have been lost with a damaged file.
        if status in ("skipped", "stopped") or (status == "optimal" and task.method == PROVER):
            return not (case.proved if status == "optimal" else case.closed)
        return self._state.runs[task].had_less_time(case.spec) and not case.closed

    def begin(self, launch: str, workers: int) -> tuple[Path, int]:
        for place in (self._path, self._path / layout.RANKS):
            remove_temporaries(place)
        record = machine.attempt_record(self._attempt, self._plan.config, self._launch or launch, workers)
        self._manifest.attempts.append(record)
        self._write_manifest()
        return self._path.absolute(), self._attempt

    def finish(self, master: Master) -> None:
        # A hung rank's host may be lost, and its last writes with it.
        reported = sorted(item for item in master.reported_runs.items() if item[0] not in master.hung)
        record = self._manifest.attempts[-1]
        record.update(ended=time.time(), processors=master.processors, reported_runs=reported)
        for key, case in self.cases.items():
            if case.incumbent:
                instance = self._plan.instances[case.spec.digest]
                warnings = warnings_for(instance, self._plan.case(case.spec), case.incumbent.centers)
                self._manifest.cases[key] = replace(case.spec, warnings=warnings)
        self._write_manifest()
        missing = await_reported_runs(self._path, self._manifest)
        for warning in merge(self._path, self._plan.instances):
            if not (missing and missing in warning):
                complain(warning, "warning")
        if missing:
            raise StorageError(f"{self._path}: {missing}")

    def _write_manifest(self) -> None:
        write_text(self._path / layout.MANIFEST, self._manifest.to_json(self._path))


class EarlierCampaigns:
    """The solutions that `start: FOLDER` refers to."""

    def __init__(self) -> None:
        self._centers: dict[Path, dict[tuple[object, ...], tuple[int, ...]]] = {}

    def __call__(self, path: Path, digest: str, case: Case) -> tuple[int, ...]:
        if path not in self._centers:
            with open_folder(path) as folder:
                specs, incumbents = folder.manifest.cases, folder.state().incumbents
            worst_first = sorted(incumbents.items(), key=lambda item: item[1], reverse=True)
            self._centers[path] = {
                (
                    specs[key].digest,
                    specs[key].name.problem,
                    specs[key].name.p,
                    specs[key].fixed,
                ): best.centers
                for key, best in worst_first
            }
        if (centers := self._centers[path].get((digest, case.problem.name, case.p, case.fixed))) is None:
            raise InputError(
                f"start: {path} has no {case.problem.name} solution of this instance with p = {case.p}"
            )
        return centers
