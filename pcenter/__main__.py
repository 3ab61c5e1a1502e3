"""The `pcenter` command, and `python -m pcenter`."""

import sys

from pcenter import _name_clash


def main() -> int:
    _name_clash["exit_on_clash"]()
    from runner import cli

    return cli.main()


if __name__ == "__main__":
    sys.exit(main())
