"""The optima that this program has proved for the benchmarks. They serve reports, never a search or proof.

`optima.csv` joins the `summary.csv` of the campaigns in docs/results.md. Only its rows with a proof count.
"""

import csv
from decimal import Decimal
from functools import cache
from importlib.resources import files


@cache
def known_optima() -> dict[tuple[str, int, int, str], Decimal]:
    lines = files(__package__).joinpath("optima.csv").read_text(encoding="utf-8").splitlines()
    return {
        (row["instance"], int(row["n"]), int(row["p"]), row["problem"]): Decimal(row["value"])
        for row in csv.DictReader(lines)
        if row["proof"]
    }


def known_optimum(instance: str, n: int, p: int, problem: str) -> Decimal | None:
    """The name alone does not tell a benchmark: ask only for a case that has a published value."""
    return known_optima().get((instance, n, p, problem))
