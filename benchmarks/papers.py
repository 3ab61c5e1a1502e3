"""Compare a campaign on pmed1-40 with the papers' own figures: `python -m benchmarks.papers DIR`."""

import argparse
import csv
from collections import defaultdict
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

from jobs.errors import InputError
from kernels.problems import PROBLEMS

_FINISHED = ("optimal", "target", "limit")
_HEADER = (
    "Problem",
    "Method",
    "Source",
    "Cases at the published value",
    "Runs at it",
    "Mean gap of the best run",
    "Mean time to best (s)",
    "Cases proved",
)


class Run(NamedTuple):
    value: float
    time_to_best: float
    published: float
    proved: bool


class Figures(NamedTuple):
    source: str
    reached: int
    cases: int
    hit_percent: float
    gap_percent: float
    time_to_best: float
    proved: int | None


# Each is 20 runs a case, in C++ on a Core i7-8700K. The 2021 paper measures against its own best values:
# its first three figures are worked out from its rows and the best known values in the 2024 paper.
PAPERS = {
    ("pncp", "filtered"): [Figures("2021, Table 4 (5n s)", 29, 40, 46.63, 4.31, 599.66, None)],
    ("pncp", "fast"): [Figures("2024, Table 1 (n s)", 34, 40, 67.65, 1.92, 78.23, 19)],
    ("pscp", "fast"): [
        Figures("2023, Table 1 (n s)", 40, 40, 96.0, 0.0, 31.32, None),
        Figures("2023, Table 3 (n s)", 36, 40, 48.15, 0.24, 8.43, 12),
    ],
    ("pscp", "simple"): [Figures("2023, Table 2 (n s)", 26, 40, 42.15, 5.47, 246.92, None)],
}


def read_runs(folder: Path) -> dict[tuple[str, str], list[list[Run]]]:
    """By (problem, method), the finished runs of each case that has a published value."""
    summary = {_case_of(row): row for row in _rows(folder / "summary.csv") if row["published"]}
    runs: dict[tuple[str, str], dict[tuple[str, ...], list[Run]]] = defaultdict(lambda: defaultdict(list))
    for row in _rows(folder / "runs.csv"):
        if row["status"] in ("stopped", "skipped"):
            raise InputError(f"{folder}: its runs are not independent; run it with `sharing: none`")
        if row["status"] in _FINISHED and (case := summary.get(_case_of(row))):
            value = float(row["value"])
            proved = case["proof"] == "property2" and value == float(case["lower_bound"])
            run = Run(value, float(row["time_to_best"]), float(case["published"]), proved)
            runs[row["problem"], row["method"]][_case_of(row)].append(run)
    if not runs:
        raise InputError(f"{folder}: no finished run of a case with a published value")
    return {variant: list(cases.values()) for variant, cases in runs.items()}


def _rows(path: Path) -> list[dict[str, str]]:
    try:
        with path.open(encoding="utf-8-sig", newline="") as file:
            return list(csv.DictReader(file))
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None


def _case_of(row: dict[str, str]) -> tuple[str, ...]:
    return row["instance"], row["n"], row["p"], row["problem"]


def measure(cases: list[list[Run]]) -> Figures:
    bests, runs = [min(case) for case in cases], [run for case in cases for run in case]
    return Figures(
        source="**this run**",
        reached=sum(best.value <= best.published for best in bests),
        cases=len(cases),
        hit_percent=100 * fmean(run.value <= run.published for run in runs),
        gap_percent=100 * fmean(best.value / best.published - 1 for best in bests),
        time_to_best=fmean(run.time_to_best for run in runs),
        proved=sum(best.proved for best in bests),
    )


def table(folder: Path) -> str:
    """In Markdown: a row for each variant of the campaign, and under it the papers' rows for it."""
    runs = read_runs(folder)
    rows: list[tuple[str, ...]] = [_HEADER, ("---",) * 3 + ("---:",) * 5]
    for variant in ((name, method) for name, problem in PROBLEMS.items() for method in problem.methods):
        if variant in runs:
            rows += [_cells(variant, row) for row in (measure(runs[variant]), *PAPERS.get(variant, ()))]
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)


def _cells(variant: tuple[str, str], figures: Figures) -> tuple[str, ...]:
    return (
        *(f"`{name}`" for name in variant),
        figures.source,
        f"{figures.reached}/{figures.cases}",
        f"{figures.hit_percent:.1f}%",
        f"{figures.gap_percent:.2f}%",
        f"{figures.time_to_best:.3g}",
        "-" if figures.proved is None else str(figures.proved),
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="the output of configs/papers/comparison.yaml")
    try:
        print(table(parser.parse_args().folder))
    except InputError as error:
        parser.error(str(error))


if __name__ == "__main__":
    main()
