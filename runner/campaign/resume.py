"""What is left to do, given what earlier attempts have stored."""

from pathlib import Path

from jobs.errors import InputError
from jobs.plan import Plan
from jobs.tasks import Task
from kernels.model import Case
from kernels.model.objective import evaluate
from runner.campaign.cases import CaseState
from runner.storage.folder import open_folder
from runner.storage.records import UNFINISHED
from runner.storage.state import StoredState


def restore_cases(plan: Plan, state: StoredState, folder: Path) -> dict[int, CaseState]:
    cases = {}
    for spec in plan.cases:
        incumbent = state.incumbents.get(spec.key)
        if incumbent and evaluate(plan.case(spec), incumbent.centers) != incumbent:
            raise InputError(
                f"{folder}: the stored solution of {spec.name} is not worth its value; run verify"
            )
        cases[spec.key] = CaseState(spec, incumbent, state.lower_bound(spec))
    return cases


def pending_tasks(plan: Plan, state: StoredState, cases: dict[int, CaseState]) -> list[Task]:
    def is_pending(task: Task) -> bool:
        status = state.runs[task].run.status if task in state.runs else "interrupted"
        # A task that made way for a result is due again if that result has been lost with a damaged file.
        return status in UNFINISHED or (status in ("skipped", "stopped") and not cases[task.case].closed)

    return list(filter(is_pending, plan.tasks()))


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
