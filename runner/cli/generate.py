"""`generate rndkreg`."""

from argparse import Namespace

from jobs.instances.generate import write_rndkreg
from runner.console.exit_status import DONE


def main(options: Namespace) -> int:
    write_rndkreg(options.n, options.degree, options.seed, options.p, options.output, options.force)
    print(f"Wrote {options.output}")
    return DONE
