"""`solve FILE`."""

import csv
import sys
from argparse import Namespace
from collections.abc import Sequence
from contextlib import ExitStack, closing

from jobs.config.values import parse_numbers
from jobs.instances import load
from jobs.instances.instance import Instance
from jobs.instances.source import File
from jobs.plan import Plan
from kernels.files.home import user_path
from kernels.problems import PARAMETERS
from runner.api import summary
from runner.api.answer_files import json_text
from runner.api.options import FILE_OPTIONS
from runner.api.radius import Cover, find_cover
from runner.api.reading import source_of
from runner.api.request import parsed, solve_plan, with_parameters, worker_count
from runner.api.running import Solver
from runner.campaign.engine import NoStore, Store
from runner.cli.solve_progress import ProgressLine, announcing_compiles
from runner.cli.solve_source import without_unneeded_site_matrix
from runner.console.exit_status import DONE, RESUMABLE, complain
from runner.system.signals import ENDING, Signals


def main(options: Namespace) -> int:
    remarks = sys.stderr if options.json else sys.stdout
    source = source_of(options.file, **{name: getattr(options, name) for name in FILE_OPTIONS})
    source = without_unneeded_site_matrix(source, flagged_problem(options), options.out)
    signals = Signals()
    signals.catch(*ENDING)
    with ExitStack() as stack:
        with signals.raising(), announcing_compiles():
            instance = load(source)
            print(*instance.notes, sep="\n", file=remarks, flush=True)
            workers = worker_count(options.workers)
            plan, cover = _plan(instance, source, options)
            store: Store = NoStore(plan)
            if options.out:
                from runner.cli.solve_output import output_folder, write_answer

                store = stack.enter_context(output_folder(user_path(options.out), plan))
            progress = ProgressLine(instance.cost_unit)
            solver = Solver(plan, store, workers, progress)
        with closing(progress):
            results = solver.run(signals)
        results = [cover.answer(result) if cover else result for result in results]
        several = len(plan.cases) > 1
        as_json = json_text(results, several)
        try:
            text = summary.of_trade_off(results) if several else str(results[0])
            print(as_json if options.json else f"\n{text}", flush=True)
        finally:  # a closed pipe must not cost the files
            if options.out and not solver.storage_error:
                write_answer(user_path(options.out), instance, results, as_json, cover)
    if options.json:
        for warning in dict.fromkeys(warning for result in results for warning in result.warnings):
            complain(warning, "warning")
    if solver.storage_error:
        complain(solver.storage_error)
        return RESUMABLE
    if options.out:
        print(f"\nResults are in {options.out}: open report.html", file=remarks)
    if len(results) < len(plan.cases) or any(result.status == "interrupted" for result in results):
        complain(f"interrupted by {signals.received}; this is the best so far", "stopped")
        return RESUMABLE
    return DONE


def _plan(instance: Instance, source: File, options: Namespace) -> tuple[Plan, Cover | None]:
    sizes: Sequence[int | None] = (
        [None] if options.p is None else sorted(parsed("-p", parse_numbers, options.p))
    )
    plain = ("method", "time_limit", "max_iterations", "seed", "proof", "target")
    arguments = {name: getattr(options, name) for name in plain}
    arguments |= {name: flagged_ids(getattr(options, name), instance) for name in ("fixed", "start")}
    problem, cover = flagged_problem(options), None
    if options.radius is not None:
        clashing = {name: getattr(options, name) for name in ("p", "start", "max_iterations")}
        cover = find_cover(
            instance, problem, options.radius, arguments["fixed"], options.time_limit, options.seed, clashing
        )
        sizes, arguments["start"] = [len(cover.centers)], cover.centers
    return solve_plan(instance, source, sizes, problem, **arguments), cover


def flagged_problem(options: Namespace) -> str:
    return with_parameters(options.problem, **{name: getattr(options, name) for name in PARAMETERS})


def flagged_ids(flags: list[str] | None, instance: Instance) -> list[str] | None:
    """Commas part IDs, except within quotes, or where all of the text is one ID."""
    if flags is None:
        return None
    ids = []
    for text in flags:
        rows = [[text]] if text in instance.site_ids else csv.reader(text.splitlines(), skipinitialspace=True)
        ids += [label for row in rows for label in row if label.strip()]
    return ids
