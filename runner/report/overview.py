"""The campaign in a few figures and sentences, for the terminal and the page alike."""

from collections import Counter
from typing import NamedTuple, get_args

from jobs.tasks import PROVER
from runner.console.wording import count, printable
from runner.report.data import CampaignData
from runner.report.flags import flag_of
from runner.storage.records import Run, Status

SHARED_RUNS = (
    "Average, worst, hits and mean time are left out where runs were not independent: "
    "they need `sharing: none`."
)
_EARLY = ("optimal", "target", "stopped", "skipped")
_OF_PROVERS = {"optimal": "proof", "limit": "no-proof"}
KINDS = (*_OF_PROVERS.values(), *get_args(Status))
"""How a run can end: its status, but a prover's success and failure are told from a search's."""


class StatusTotal(NamedTuple):
    """The runs that ended with one status."""

    kind: str
    runs: int
    used: float
    saved: float


def kind_of(run: Run) -> str:
    return _OF_PROVERS.get(run.status, run.status) if run.task.method == PROVER else run.status


def saved_by(run: Run, campaign: CampaignData) -> float:
    """The part of its time limit that a search did not need. A prover's limit is no budget to be spent."""
    limit = campaign.manifest.cases[run.task.case].settings.time_limit
    if limit is None or run.task.method == PROVER or run.status not in _EARLY:
        return 0.0
    return max(limit - run.time, 0.0)


def status_totals(campaign: CampaignData) -> list[StatusTotal]:
    """Every run counts here, since one that was interrupted took its time too."""
    runs: dict[str, list[Run]] = {kind: [] for kind in KINDS}
    for traced in campaign.all_runs:
        runs[kind_of(traced.run)].append(traced.run)
    return [
        StatusTotal(
            kind, len(alike), sum(run.time for run in alike), sum(saved_by(run, campaign) for run in alike)
        )
        for kind, alike in runs.items()
        if alike
    ]


def saving_is_exact(campaign: CampaignData) -> bool:
    """With an iteration limit, a task might have ended before its time limit anyway."""
    return all(case.spec.settings.max_iterations is None for case in campaign.cases)


def contradictions(campaign: CampaignData) -> list[str]:
    flags = ((case, flag_of(case, case.value)) for case in campaign.cases)
    return [f"{printable(case.spec.name)}: {flag.text}" for case, flag in flags if flag and flag.serious]


def input_warnings(campaign: CampaignData) -> list[str]:
    """Each once, however many cases have the instance."""
    found = ((case.result.instance, text) for case in campaign.cases for text in case.spec.warnings)
    return [printable(f"{instance}: {text}") for instance, text in dict.fromkeys(found)]


def caveats(campaign: CampaignData) -> list[str]:
    """What the results lack."""
    lines = [printable(line) for line in campaign.damaged]
    if campaign.unfinished:
        lines.append(f"The campaign is not finished: {count(campaign.unfinished, 'task')} still to run.")
    if unchecked := sum(case.result.proof == "unchecked" for case in campaign.cases):
        lines.append(f"Not counted as optimal: {count(unchecked, 'case')} with a proof that is unchecked.")
    errors = Counter(run.error for run in campaign.runs if run.status == "failed")
    return lines + [
        f"{count(times, 'task')} failed: {printable(error)}" for error, times in errors.most_common(5)
    ]
