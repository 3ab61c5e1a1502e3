"""The answer of `solve` as files: `result.json` and `assignment.csv`, and the check of both."""

import json
from collections.abc import Iterator, Sequence
from pathlib import Path

from jobs.instances.instance import Instance
from jobs.tasks import CaseSpec
from kernels.model import Solution
from runner.api.result import Evaluation, Result, assignment_table, evaluation_of
from runner.results.sheets import csv_text
from runner.results.tables import CaseResult
from runner.storage import layout


def json_text(results: Sequence[Result], several: bool) -> str:
    objects = [result.to_dict() for result in results]
    shared = {key: objects[0][key] for key in ("instance", "n", "problem")}
    warnings = list(dict.fromkeys(warning for result in results for warning in result.warnings))
    whole = {**shared, "warnings": warnings, "results": objects} if several else objects[0]
    return json.dumps(whole, allow_nan=False)


def assignment_csv(solved: Sequence[Evaluation]) -> str:
    return csv_text(*assignment_table(solved))


def answer_faults(
    folder: Path, record: Sequence[tuple[CaseSpec, Instance, Solution, CaseResult]]
) -> Iterator[str]:
    """How the files differ from the stored record. A `solve` that was killed has written none."""
    solved = [
        evaluation_of(instance, spec.case(instance), best.centers if best.value < spec.unserved else ())
        for spec, instance, best, _ in record
    ]
    if (path := folder / layout.ASSIGNMENT_CSV).exists():
        text = path.read_text("utf-8-sig", "replace")
        if text.splitlines() != assignment_csv(solved).splitlines():
            yield f"{path}: does not agree with {layout.RESULTS}"
    if (path := folder / layout.RESULT_JSON).exists():
        try:
            stated = json.loads(path.read_text("utf-8-sig"))
            pairs = zip(stated.get("results", [stated]), solved, record, strict=True)
            wrong = [key for one, each, (*_, case) in pairs for key in _wrong_keys(one, each, case)]
        except (ValueError, AttributeError, TypeError):
            wrong = ["the list of results"]
        if wrong:
            yield f"{path}: {', '.join(dict.fromkeys(wrong))} does not agree with {layout.RESULTS}"


def _wrong_keys(stated: dict[str, object], solved: Evaluation, case: CaseResult) -> Iterator[str]:
    feasible = bool(solved.centers)
    right = solved.to_dict() | {"published": case.published, "fixed": list(case.fixed)}
    del right["warnings"], right["unit"]  # the first release wrote neither
    if feasible and case.proof != "unchecked":
        right |= {"lower_bound": case.lower_bound, "gap": case.gap, "proof": case.proof}
    yield from (key for key, value in right.items() if stated.get(key) != value)
    proved = ("optimal" if feasible else "infeasible") if case.proof else None
    if stated.get("status") != proved and (proved or stated.get("status") in ("optimal", "infeasible")):
        yield "status"
