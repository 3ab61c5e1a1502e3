"""`fetch orlib` and `fetch tsplib`."""

from argparse import Namespace

from jobs.instances.fetch import fetch
from runner.console.exit_status import DONE


def main(options: Namespace) -> int:
    fetch(options.collection, options.names, options.url)
    return DONE
