"""`verify DIR`."""

from argparse import Namespace

from runner.console.exit_status import DONE, FAILED, complain
from runner.console.wording import count
from runner.results.verification import verify

_LISTED = 50


def main(options: Namespace) -> int:
    findings = verify(options.folder, options.resolve, options.mps)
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
    ]
    for number, noun, finding in checked:
        if number:
            print(count(number, noun), finding)
    if findings.on_solvers_word:
        how = "HiGHS has solved them again" if options.resolve else "--resolve solves them again"
        print(f"These have valid rows, but rest on the MIP solver's word ({how}):")
        print("".join(f"  {name}\n" for name in findings.on_solvers_word), end="")
    elif findings.proved["exact"] or findings.open_bounds:
        print("Every certificate holds in exact integer arithmetic: none rests on the MIP solver's word")
    print(f"{options.folder} is verified")
    return DONE
