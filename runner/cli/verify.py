"""`verify DIR`."""

from argparse import Namespace

from runner.exit_status import DONE, FAILED, complain
from runner.verification import verify
from runner.wording import count

_LISTED = 50


def main(options: Namespace) -> int:
    verdict = verify(options.folder, options.resolve, options.mps)
    if verdict.faults:
        for fault in verdict.faults[:_LISTED]:
            complain(fault, "fault")
        complain(f"{options.folder} fails verification, with {count(len(verdict.faults), 'fault')}")
        return FAILED
    checked = [
        (verdict.solutions, "solution", "evaluated again"),
        (verdict.proved["property2"], "case", "optimal by Property 2, recomputed"),
        (verdict.proved["exact"], "case", "optimal by a certificate"),
        (verdict.proved["infeasible"], "case", "proved to have no solution"),
        (verdict.open_bounds, "open case", "with a certificate for the lower bound"),
    ]
    for number, noun, finding in checked:
        if number:
            print(count(number, noun), finding)
    if verdict.on_solvers_word:
        how = "HiGHS has solved them again" if options.resolve else "--resolve solves them again"
        print(f"These have valid rows, but rest on the MIP solver's word ({how}):")
        print("".join(f"  {name}\n" for name in verdict.on_solvers_word), end="")
    elif verdict.proved["exact"] or verdict.open_bounds:
        print("Every certificate holds in exact integer arithmetic: none rests on the MIP solver's word")
    print(f"{options.folder} is verified")
    return DONE
