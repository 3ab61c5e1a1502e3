"""The figures in the tables' rows."""

import math
from statistics import fmean

from runner.console.wording import duration, gap_text, percent, sensible_decimals
from runner.report.data import CaseData
from runner.report.flags import flag_of
from runner.report.tables.table import EMPTY, Cell, Row, number, seconds, text_cell
from runner.report.traces import TracedRun
from runner.results.tables import relative_gap

_AVERAGED = {"best": 2, "average": 2, "worst": 2, "hits": 1, "published": 2, "gap_to_published": 2}
"""With the decimals of their means."""


def case_row(case: CaseData) -> Row:
    """The best that any task found."""
    convergence = case.convergence
    return {
        **_compared(case, case.value),
        "found_by": text_cell(convergence.finder),
        "found_after": seconds(convergence.found_after),
        "proved_after": seconds(convergence.proved_after if case.proved else None),
    }


def has_row(case: CaseData, method: str) -> bool:
    """Whether the case has a row in the method's table."""
    own, sharing = _best(case.searches.get(method, [])), case.spec.settings.sharing
    if own is None:
        return case.independent and method in case.spec.methods
    # Once a run has adopted a better solution, its own best says nothing of its method.
    return sharing != "incumbent" or own == case.value


def variant_row(case: CaseData, method: str) -> Row:
    """What the runs of one method found themselves."""
    runs = case.searches.get(method, [])
    row = {**_compared(case, _best(runs)), "runs": number(len(runs))}
    if not (runs and case.independent):
        return row
    values = [case.in_units(traced.run.value) or 0 for traced in runs]
    best, decimals = min(values), _decimals(case, *(traced.run.value for traced in runs))
    return {
        **row,
        "average": number(fmean(values), max(decimals, 2), case.spec.decimals),
        "worst": number(max(values), decimals, case.spec.decimals),
        "time_to_best": seconds(fmean(traced.run.time_to_best for traced in runs)),
        "hits": number(values.count(best) if math.isfinite(best) else 0),
    }


def mean_row(rows: list[Row]) -> Row:
    """Only of full columns, since means over different cases could not be compared."""

    def mean(key: str) -> float | None:
        values = [value for row in rows if isinstance(value := row.get(key, EMPTY).value, int | float)]
        return fmean(values) if len(values) == len(rows) else None

    means = {key: number(mean(key), decimals) for key, decimals in _AVERAGED.items()}
    return {"instance": text_cell("mean"), "time_to_best": seconds(mean("time_to_best")), **means}


def method_row(cases: list[CaseData], method: str) -> Row:
    """A method's independent runs on one problem, against the best value of each case."""
    cases = [case for case in cases if method in case.searches]
    runs = [(case, traced.run) for case in cases for traced in case.searches[method]]
    bests = [(case, min(traced.run.value for traced in case.searches[method])) for case in cases]
    excesses = [percent(case.in_units(run.value), case.result.value) for case, run in runs]
    known = [excess for excess in excesses if excess is not None]
    versus = [best - case.spec.published for case, best in bests if case.spec.published is not None]
    published = {
        "below_published": number(sum(difference < 0 for difference in versus)),
        "at_published": number(versus.count(0)),
        "above_published": number(sum(difference > 0 for difference in versus)),
    }
    return {
        "problem": text_cell(cases[0].result.problem),
        "method": text_cell(method),
        "cases": number(len(cases)),
        "at_best": number(sum(best == case.target for case, best in bests)),
        "optimal": number(sum(case.proved and best == case.target for case, best in bests)),
        "runs": number(len(runs)),
        "runs_at_best": number(100 * fmean(run.value == case.target for case, run in runs), 1),
        "excess": number(fmean(known) if known else None, 2),
        "time_to_best": seconds(fmean(run.time_to_best for _, run in runs)),
        **(published if versus else {}),
    }


def _best(runs: list[TracedRun]) -> int | None:
    return min((traced.run.value for traced in runs), default=None)


def _decimals(case: CaseData, *values: int | None) -> int:
    """Sensible ones, which keep the values apart from the bound and the published value."""
    others = case.result.lower_bound, case.result.published
    return min(case.spec.decimals, sensible_decimals(*map(case.in_units, values), *others))


def _fixed(case: CaseData) -> Cell:
    cell = text_cell(", ".join(map(str, case.fixed)) or None)
    return cell._replace(text=f"{len(case.fixed)} sites") if len(cell.text) > 40 else cell


def _compared(case: CaseData, value: int | None) -> Row:
    """A value beside the bound and the literature."""
    result, decimals, best = case.result, _decimals(case, value), case.in_units(value)
    proof = result.proof if value == case.value else None
    gap = relative_gap(best, result.lower_bound)
    return {
        "instance": text_cell(result.instance),
        "n": number(result.n),
        "p": number(result.p),
        "fixed": _fixed(case),
        "best": number(best, decimals, case.spec.decimals),
        "unit": text_cell(case.unit),
        "lower_bound": number(result.lower_bound, decimals, case.spec.decimals),
        "gap": Cell(number(100 * gap).value, gap_text(gap).removesuffix("%")) if gap is not None else EMPTY,
        "proof": text_cell(proof, "good" if case.proved else "unchecked"),
        "published": number(result.published, decimals, case.spec.decimals),
        "gap_to_published": number(percent(best, result.published), 2),
        "note": _note(case, value, bool(proof) and case.proved),
    }


def _note(case: CaseData, value: int | None, proved: bool) -> Cell:
    if flag := flag_of(case, value):
        return text_cell(flag.text, "bad" if flag.serious else "")
    if value is None:
        return text_cell("no result yet" if case.value is None else "no finished run")
    if case.in_units(value) == math.inf:
        return text_cell("infeasible" if proved else "leaves a client unserved", "warn")
    if value == case.value and (done := case.result.progress) is not None:
        left = case.result.seconds_left
        return text_cell(
            f"proof about {done:.1%} done" + (f", {duration(left)} of core time left" if left else "")
        )
    return EMPTY
