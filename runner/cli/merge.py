"""`merge DIR`."""

from argparse import Namespace

from runner.console.exit_status import DONE, complain
from runner.results.merge import merge


def main(options: Namespace) -> int:
    for warning in merge(options.folder):
        complain(warning, "warning")
    print(f"Merged results are in {options.folder}")
    return DONE
