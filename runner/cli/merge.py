"""`merge DIR`."""

from argparse import Namespace

from runner.exit_status import DONE, complain
from runner.storage.merge import merge


def main(options: Namespace) -> int:
    for warning in merge(options.folder):
        complain(warning, "warning")
    print(f"Merged results are in {options.folder}")
    return DONE
