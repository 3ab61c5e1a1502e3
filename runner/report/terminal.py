"""The report in a terminal or a log: plain text, and one line per row however narrow the window."""

import sys
from collections import Counter

from jobs.tasks import PROVER
from runner.console.wording import count, duration, printable
from runner.report import TABLES
from runner.report.data import CampaignData
from runner.report.overview import (
    SHARED_RUNS,
    caveats,
    contradictions,
    input_warnings,
    saving_is_exact,
    status_totals,
)
from runner.report.tables.contents import Tables
from runner.report.tables.formats import as_plain_text


def print_report(campaign: CampaignData, tables: Tables) -> None:
    lines = ["", *(as_plain_text(table) for table in tables.essential)]
    if not all(case.independent for case in campaign.cases):
        lines.append(SHARED_RUNS)
    lines += [*_endings(campaign), _totals(campaign), *caveats(campaign)]
    lines += [f"warning: {line}" for line in (*input_warnings(campaign), *contradictions(campaign))]
    lines.append(printable(f"Report: {campaign.page}, with tables in {campaign.folder / TABLES}"))
    encoding = sys.stdout.encoding or "utf-8"
    print("\n".join(lines).encode(encoding, "backslashreplace").decode(encoding), flush=True)


def _endings(campaign: CampaignData) -> list[str]:
    """How the searches ended, if some of them were cut short by another task's result."""
    ended = Counter(run.status for run in campaign.runs if run.task.method != PROVER)
    if not (ended["stopped"] or ended["skipped"]):
        return []
    return [
        f"When their cases closed, {ended['stopped']:,} of the {ended.total():,} searches "
        f"were stopped, and {ended['skipped']:,} had not started."
    ]


def _totals(campaign: CampaignData) -> str:
    proved = sum(case.result.optimal for case in campaign.cases)
    groups = status_totals(campaign)
    used, saved = sum(group.used for group in groups), sum(group.saved for group in groups)
    saving = f"; early stops saved {'' if saving_is_exact(campaign) else 'up to '}{duration(saved)}"
    return (
        f"{proved:,} of {count(len(campaign.cases), 'case')} proved optimal, "
        f"in {duration(used)} of core time{saving if saved else ''}."
    )
