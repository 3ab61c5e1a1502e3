"""`solve FILE`."""

import csv
import json
import sys
from argparse import Namespace
from collections.abc import Sequence
from contextlib import ExitStack, closing

from jobs.config.values import parse_numbers
from jobs.instances import load
from jobs.instances.instance import Instance
from kernels.problems import PARAMETERS
from runner.api import summary
from runner.api.options import FILE_OPTIONS
from runner.api.reading import source_of
from runner.api.request import Request, make_request, parsed, with_parameters
from runner.api.result import Result
from runner.api.session import Session
from runner.cli.solve_progress import ProgressLine, announcing_compiles
from runner.console.exit_status import DONE, RESUMABLE, complain
from runner.system.signals import ENDING, Signals


def main(options: Namespace) -> int:
    options.problem = with_parameters(
        options.problem, **{name: getattr(options, name) for name in PARAMETERS}
    )
    remarks = sys.stderr if options.json else sys.stdout
    source = source_of(options.file, **{name: getattr(options, name) for name in FILE_OPTIONS})
    signals = Signals()
    signals.catch(*ENDING)
    with ExitStack() as stack:
        with signals.raising(), announcing_compiles():
            instance = load(source)
            print(*instance.notes, sep="\n", file=remarks, flush=True)
            requests = _requests(instance, options)
            if options.out:
                from runner.cli.solve_output import output_folder

                folder = stack.enter_context(output_folder(options.out, source))
            progress = ProgressLine()
            sessions = [Session(request, signals, progress) for request in requests]
        with closing(progress):
            results = _run(sessions, signals)
        several = len(requests) > 1
        as_json = _json_text(results, several)
        try:
            words = summary.of_trade_off(results) if several else str(results[0])
            print(as_json if options.json else f"\n{words}", flush=True)
        finally:  # a closed pipe must not cost the files
            if options.out:
                folder.write(sessions[: len(results)], results, as_json)
    if options.out:
        print(f"\nResults are in {options.out}: open report.html", file=remarks)
    if len(results) < len(requests) or results[-1].status == "interrupted":
        complain(f"interrupted by {signals.received}; this is the best so far", "stopped")
        return RESUMABLE
    return DONE


def _requests(instance: Instance, options: Namespace) -> list[Request]:
    sizes = [None] if options.p is None else sorted(parsed("-p", parse_numbers, options.p))
    plain = ("method", "time_limit", "max_iterations", "seed", "proof", "target")
    arguments = {name: getattr(options, name) for name in plain}
    arguments |= {name: _ids(getattr(options, name), instance) for name in ("fixed", "start")}
    return [make_request(instance, p, options.problem, **arguments) for p in sizes]


def _ids(flags: list[str] | None, instance: Instance) -> list[str] | None:
    """Commas part IDs, except within quotes, or where all of the text is one ID."""
    if flags is None:
        return None
    ids = []
    for text in flags:
        rows = [[text]] if text in instance.site_ids else csv.reader(text.splitlines(), skipinitialspace=True)
        ids += [label for row in rows for label in row if label.strip()]
    return ids


def _run(sessions: Sequence[Session], signals: Signals) -> list[Result]:
    results: list[Result] = []
    for session in sessions:
        if results and signals.received:
            break
        results.append(session.run())
    return results


def _json_text(results: Sequence[Result], several: bool) -> str:
    objects = [result.to_dict() for result in results]
    shared = {key: objects[0][key] for key in ("instance", "n", "problem")}
    return json.dumps({**shared, "results": objects} if several else objects[0], allow_nan=False)
