"""`status DIR`: read from the rank files, so it is current while the campaign runs."""

from argparse import Namespace
from collections import Counter

from runner.console.exit_status import DONE, complain
from runner.console.wording import count, duration, gap_text, printable, quantity
from runner.results.checking import checked_state
from runner.results.tables import CaseResult, case_result
from runner.storage.folder import open_folder
from runner.storage.lock import GLANCE_SECONDS, live_holder
from runner.storage.records import UNFINISHED

_LISTED = 40


def main(options: Namespace) -> int:
    holder = live_holder(options.folder, GLANCE_SECONDS)
    with open_folder(options.folder) as folder:
        manifest, state = folder.manifest, checked_state(folder)
    for warning in folder.warnings + state.warnings:
        complain(warning, "warning")
    tasks = manifest.tasks()
    runs = [state.runs[task].run for task in tasks if task in state.runs]
    counts = Counter(run.status for run in runs)
    done = sum(number for status, number in counts.items() if status not in UNFINISHED)
    cases = [case_result(manifest.cases[key], manifest, state) for key in manifest.planned]
    unproved = [case for case in cases if case.value is not None and case.proof in (None, "unchecked")]

    idle = "finished" if done == len(tasks) else "not running; the same command resumes it"
    print(f"{options.folder}: {f'running ({holder})' if holder else idle}")
    breakdown = "".join(f", {number:,} {status}" for status, number in counts.most_common())
    print(f"{done:,} of {count(len(tasks), 'task')} done{breakdown}")
    print(f"{sum(case.optimal for case in cases)} of {count(len(cases), 'case')} proved optimal")
    _list([_describe(case) for case in unproved])
    _list([f"{manifest.cases[run.task.case].name} failed: {run.error}" for run in runs if run.error])
    return DONE


def _describe(case: CaseResult) -> str:
    facts = [quantity(case.value, case.unit, case.lower_bound)]
    if case.gap is not None:
        facts += [
            f"lower bound {quantity(case.lower_bound, case.unit, case.value)}",
            f"gap {gap_text(case.gap)}",
        ]
    if case.proof:
        facts.append("an unchecked claim says that it is optimal")
    if case.progress is not None:
        facts.append(f"proof about {case.progress:.1%} done")
    if case.seconds_left is not None:
        facts.append(f"about {duration(case.seconds_left)} of core time left")
    return f"{case.instance} (n={case.n}, p={case.p}) {case.problem}: {', '.join(facts)}"


def _list(lines: list[str]) -> None:
    for line in lines[:_LISTED]:
        print(f"  {printable(line)}")
    if len(lines) > _LISTED:
        print(f"  and {len(lines) - _LISTED} more")
