"""Which tables a campaign has, and their columns and captions."""

import re
from typing import NamedTuple

from runner.console.wording import duration
from runner.report.data import CampaignData, CaseData, methods_of, title_of
from runner.report.tables.rows import case_row, has_row, mean_row, method_row, variant_row
from runner.report.tables.table import Column, Table

_CASE = [
    Column("instance", "Instance", True),
    Column("n", "n"),
    Column("p", "p"),
    Column("fixed", "Fixed", True),
    Column("best", "Best"),
    Column("unit", "Unit", True),
]
_TIME = Column("time_to_best", "Time (s)")
_RUNS = Column("runs", "Runs")
_STATISTICS = [Column("average", "Average"), Column("worst", "Worst"), _TIME, Column("hits", "Hits")]
_BOUNDS = [
    Column("published", "Published"),
    Column("gap_to_published", "vs. publ. (%)"),
    Column("lower_bound", "Bound"),
    Column("gap", "Gap (%)"),
    Column("proof", "Proof", True),
]
_TIMES = [
    Column("found_by", "Found by", True),
    Column("found_after", "Found (s)"),
    Column("proved_after", "Proved (s)"),
]
_NOTE = Column("note", "Note", True)
_COMPARISON = [
    Column("problem", "Problem", True),
    Column("method", "Method", True),
    Column("cases", "Cases"),
    Column("at_best", "At best"),
    Column("optimal", "Optimal"),
    _RUNS,
    Column("runs_at_best", "Runs at best (%)"),
    Column("excess", "Excess (%)"),
    _TIME,
    Column("below_published", "< publ."),
    Column("at_published", "= publ."),
    Column("above_published", "> publ."),
]


class Tables(NamedTuple):
    problems: list[Table]
    variants: list[Table]
    comparison: list[Table]
    """One table, or none without independent runs."""
    essential: list[Table]
    """Those of the above that do not repeat one another."""

    @property
    def all(self) -> list[Table]:
        return [*self.problems, *self.variants, *self.comparison]


def campaign_tables(campaign: CampaignData) -> Tables:
    tables = Tables([], [], _comparison(campaign), [])
    for problem, cases in campaign.by_problem.items():
        overall = _problem_table(problem, cases)
        listed = {method: [case for case in cases if has_row(case, method)] for method in methods_of(cases)}
        variants = [_variant_table(problem, method, own) for method, own in listed.items() if own]
        tables.problems.append(overall)
        tables.variants.extend(variants)
        if not variants or not all(map(_is_in_method_tables, cases)):
            tables.essential.append(overall)
        if len(variants) > 1 or any(case.independent for case in cases):
            tables.essential.extend(variants)
    if len(tables.variants) > 1:
        tables.essential.extend(tables.comparison)
    return tables


def _is_in_method_tables(case: CaseData) -> bool:
    values = (traced.run.value for runs in case.searches.values() for traced in runs)
    return case.independent and case.value == min(values, default=None)


def _stem(problem: str) -> str:
    """For file names and LaTeX labels: `closest(alpha=3)` becomes `closest-alpha3`."""
    return "-".join(re.findall(r"\w+", problem.replace("=", "")))


def _problem_table(problem: str, cases: list[CaseData]) -> Table:
    return Table(
        _stem(problem),
        f"{title_of(problem)}: best results",
        "The best value from any task, with the core seconds that the case took to find it and to prove it.",
        [*_CASE, *_BOUNDS, *_TIMES, _NOTE],
        [case_row(case) for case in cases],
        {"problem": problem},
    )


def _variant_table(problem: str, method: str, cases: list[CaseData]) -> Table:
    rows = [variant_row(case, method) for case in cases]
    independent = any(case.independent for case in cases)
    caption = (
        f"Independent runs{_conditions(cases)}. Time is the mean time to a run's best value; "
        "hits are the runs that reached the best value of their row."
        if independent
        else f"What this method found itself, in runs that were not independent{_conditions(cases)}. "
        "Cases in which it did not run, or adopted a better solution, are left out."
    )
    return Table(
        f"{_stem(problem)}-{method}",
        f"{title_of(problem)}: {method}",
        caption,
        [*_CASE, *(_STATISTICS if independent else []), _RUNS, *_BOUNDS, _NOTE],
        rows,
        {"problem": problem, "method": method},
        mean_row(rows) if independent and len(rows) > 1 else None,
    )


def _conditions(cases: list[CaseData]) -> str:
    """What a reader must know to repeat the runs."""
    settings = [case.spec.settings for case in cases]
    times = sorted({each.time_limit for each in settings if each.time_limit is not None})
    steps = sorted({each.max_iterations for each in settings if each.max_iterations is not None})
    limits = [_span([duration(limit) for limit in times])] if times else []
    limits += [f"{_span([f'{limit:,}' for limit in steps])} iterations"] if steps else []
    clauses = [f"limited to {' or '.join(limits)} each"] if limits else []
    clauses += ["stopping at a target"] if any(each.target is not None for each in settings) else []
    clauses += ["from a warm start"] if any(each.start for each in settings) else []
    return "".join(f", {clause}" for clause in clauses)


def _span(texts: list[str]) -> str:
    return texts[0] if len(texts) == 1 else f"between {texts[0]} and {texts[-1]}"


def _comparison(campaign: CampaignData) -> list[Table]:
    groups = [[case for case in cases if case.independent] for cases in campaign.by_problem.values()]
    rows = [method_row(cases, method) for cases in groups if cases for method in methods_of(cases)]
    caption = (
        "Against the best value that the campaign has of each case: the cases and the runs in which a method "
        "reached it, and the mean excess of a run over it. Time is the mean time to a run's own best value."
    )
    return [Table("methods", "Methods compared", caption, _COMPARISON, rows)] if rows else []
