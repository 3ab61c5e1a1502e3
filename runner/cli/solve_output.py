"""`solve --out DIR`: a campaign's record, kept as the work goes on, and at the end the answer as files."""

import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from jobs.errors import InputError
from jobs.instances.instance import Instance
from jobs.plan import Plan
from runner.api.answer_files import assignment_csv
from runner.api.radius import Cover
from runner.api.result import Result
from runner.campaign.output import OutputFolder
from runner.results.fewer import write_fewer
from runner.storage import layout
from runner.storage.lock import locked
from runner.storage.ownership import SOLVE, refuse_to_overwrite, stored_manifest
from runner.storage.writing import explained, write_text


@contextmanager
def output_folder(path: Path, plan: Plan) -> Iterator[OutputFolder]:
    """Make and hold the folder. The same cases go on from what is stored there, and others replace it."""
    refuse_to_overwrite(path, plan.input_files(), by_solve=True)
    try:
        path.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=path).close()
    except OSError as error:
        raise InputError(f"{path}: cannot be the output folder: {error.strerror}") from None
    with locked(path) as attempt:
        with explained(path):
            for name in (
                layout.RESULT_JSON,
                layout.ASSIGNMENT_CSV,
                layout.GEOJSON,
                layout.FEWER,
                layout.PAGE,
            ):
                (path / name).unlink(missing_ok=True)
            if not _goes_on(path, plan):
                for name in (layout.RESULTS, layout.RUNS_CSV, layout.SUMMARY_CSV):
                    (path / name).unlink(missing_ok=True)
                for rank_file in layout.rank_files(path).values():
                    rank_file.unlink()
                (path / layout.MANIFEST).unlink(missing_ok=True)
        store = OutputFolder(plan, path, attempt, SOLVE)
        # After a whole solve, the same command gives every open case its time again.
        store.pending = store.pending or [task for task in plan.tasks() if not store.cases[task.case].closed]
        yield store


def write_answer(
    path: Path, instance: Instance, results: Sequence[Result], as_json: str, cover: Cover | None
) -> None:
    from runner.report.geojson import write_geojson
    from runner.report.solution import solution_page

    if cover:
        write_fewer(path, cover.proofs)
    write_text(path / layout.RESULT_JSON, as_json + "\n")
    write_text(path / layout.ASSIGNMENT_CSV, assignment_csv(results))
    write_geojson(path / layout.GEOJSON, instance, results)
    write_text(path / layout.PAGE, solution_page(instance, results))


def _goes_on(path: Path, plan: Plan) -> bool:
    """An iteration budget always starts afresh, so that it gives the same result every time."""
    if not (manifest := stored_manifest(path)) or plan.cases[0].settings.max_iterations is not None:
        return False
    stored = list(manifest.cases.values())
    return (manifest.seeds, len(stored)) == (plan.seeds, len(plan.cases)) and all(
        (new.name, new.digest, new.fixed, new.methods) == (old.name, old.digest, old.fixed, old.methods)
        and new.settings.continues(old.settings)
        for old, new in zip(stored, plan.cases, strict=True)
    )
