"""`verify DIR`."""

from argparse import Namespace

from runner.exit_status import DONE, FAILED, complain
from runner.verification import verify

_LISTED = 50


def main(options: Namespace) -> int:
    verdict = verify(options.folder, options.resolve, options.mps)
    if verdict.faults:
        for fault in verdict.faults[:_LISTED]:
            complain(fault, "fault")
        complain(f"{options.folder} fails verification, with {len(verdict.faults)} faults")
        return FAILED
    print(f"{verdict.solutions} solutions are worth their stored values")
    print(f"{verdict.optimal['property2']} cases are optimal by Property 2, recomputed")
    print(f"{verdict.optimal['exact']} cases are optimal by a certificate")
    print(f"{verdict.open_bounds} open cases have a certificate for their lower bound")
    if verdict.on_solvers_word:
        how = "HiGHS has solved them again" if options.resolve else "--resolve solves them again"
        print(f"These have valid rows, but rest on the MIP solver's word ({how}):")
        print("".join(f"  {name}\n" for name in verdict.on_solvers_word), end="")
    else:
        print("Every certificate holds in exact integer arithmetic: none rests on the MIP solver's word")
    print(f"{options.folder} is verified")
    return DONE
