"""`verify DIR`."""

from argparse import Namespace

from runner.api.answer_files import answer_faults
from runner.console.exit_status import DONE, FAILED, complain
from runner.console.wording import count
from runner.results.fewer import verify_fewer
from runner.results.verification import verify
from runner.storage.ownership import is_from_solve, stored_manifest

_LISTED = 50


def main(options: Namespace) -> int:
    findings = verify(options.folder, options.resolve, options.mps)
    if from_solve := not findings.faults and is_from_solve(stored_manifest(options.folder)):
        findings.faults += answer_faults(options.folder, findings.record)
    fewer = None if findings.faults or not from_solve else verify_fewer(options.folder, findings)
    if findings.faults:
        for fault in findings.faults[:_LISTED]:
            complain(fault, "fault")
        complain(f"{options.folder} fails verification, with {count(len(findings.faults), 'fault')}")
        return FAILED
    checked = [
        (findings.solutions, "solution", "evaluated again"),
        (findings.proved["property2"], "case", "optimal by Property 2, recomputed"),
        (findings.proved["exact"], "case", "optimal by a certificate"),
        (findings.proved["infeasible"], "case", "proved to have no solution"),
        (findings.open_bounds, "open case", "with a certificate for the lower bound"),
        (findings.pieces, "piece", "of split proofs checked and fitted together"),
    ]
    for number, noun, finding in checked:
        if number:
            print(count(number, noun), finding)
    if findings.proved["exact"] or findings.open_bounds:
        print("Every certificate holds in exact integer arithmetic")
    if fewer:
        print(fewer)
    print(f"{options.folder} is verified")
    return DONE
