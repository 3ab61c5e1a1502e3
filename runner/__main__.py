import sys

from runner.name_clash import exit_on_clash

if __name__ == "__main__":
    exit_on_clash()
    from runner.cli import main

    sys.exit(main())
