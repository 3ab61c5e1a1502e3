"""A campaign's cases as the Markdown table in docs/results.md: `python -m benchmarks.results DIR`."""

import sys

import runner

_MARKS = {"property2": "P", "exact": "E"}


def cell(case: runner.CaseResult) -> str:
    """The value, bold if it is below the published one, with its proof or else its lower bound."""
    assert case.value is not None
    value = f"**{case.value}**" if case.published is not None and case.value < case.published else case.value
    return f"{value} {_MARKS[case.proof]}" if case.proof else f"{value} (\u2265 {case.lower_bound})"


def table(campaign: runner.Campaign) -> list[list[object]]:
    compared = any(case.published is not None for case in campaign.cases)
    header: list[object] = ["instance", "n", "p"]
    for problem in dict.fromkeys(case.problem for case in campaign.cases):
        header += [f"`{problem}`", "published"][: 1 + compared]
    rows: dict[tuple[object, ...], list[object]] = {}
    for case in campaign.cases:
        name = (case.instance, case.n, case.p)
        rows.setdefault(name, [*name]).extend([cell(case), case.published][: 1 + compared])
    return [header, ["---"] * len(header), *rows.values()]


if __name__ == "__main__":
    for row in table(runner.load(sys.argv[1])):
        print("|", " | ".join(map(str, row)), "|")
