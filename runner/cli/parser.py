"""The commands and their flags. The command `x` is run by `main` in the module `runner.cli.x`."""

import os
from argparse import ArgumentParser, Namespace, RawDescriptionHelpFormatter
from collections.abc import Callable, Sequence
from difflib import get_close_matches
from typing import NoReturn

from jobs.program import program_name
from kernels.files.cache_size import KINDS
from kernels.files.home import user_path
from runner import __version__
from runner.console.exit_status import BAD_INPUT


class _Parser(ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(BAD_INPUT, f"error: {message} (see `{self.prog} --help`)\n")


def command_parser(name: str, program: str) -> ArgumentParser:
    summary, add_arguments = _COMMANDS[name]
    parser = _Parser(f"{program} {name}", description=summary, allow_abbrev=False)
    add_arguments(parser)
    return parser


def parse(arguments: Sequence[str]) -> Namespace:
    if arguments and arguments[0] in _COMMANDS:
        parser = command_parser(arguments[0], program_name())
        return parser.parse_args(arguments[1:], Namespace(command=arguments[0]))
    commands = "\n".join(f"  {name:<10}{summary}" for name, (summary, _) in _COMMANDS.items())
    parser = _Parser(
        program_name(),
        usage="%(prog)s [run] CONFIG.yaml [--out DIR] [--set KEY=VALUE]... [--dry-run]\n"
        "       %(prog)s COMMAND ...",
        description="Run or resume a campaign of p-center, p-next center and p-second center searches.",
        epilog=f"commands, each with its own --help:\n{commands}\n\n"
        "exit status: 0 done, 1 a task or a verification failed, 2 bad input, 75 interrupted and resumable",
        formatter_class=RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    if (
        arguments
        and not os.path.lexists(arguments[0])
        and (guess := get_close_matches(arguments[0], _COMMANDS, 1, 0.8))
    ):
        parser.error(f"`{arguments[0]}` is neither a config nor a command; did you mean `{guess[0]}`?")
    _campaign(parser)
    return parser.parse_args(arguments, Namespace(command="run"))


def _campaign(parser: ArgumentParser) -> None:
    parser.add_argument("config", type=user_path, metavar="CONFIG.yaml")
    parser.add_argument(
        "--out", type=user_path, metavar="DIR", help="the results folder, in place of the config's"
    )
    parser.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="KEY=VALUE",
        help="override a config key with a YAML value",
    )
    parser.add_argument(
        "--dry-run", action="store_true", help="check all; show tasks and worst-case core-hours"
    )
    parser.add_argument("--version", action="version", version=f"pcenter {__version__}")


def _solve(parser: ArgumentParser) -> None:
    from runner.cli.solve_flags import add_flags

    parser.usage = "%(prog)s FILE [-p P] [options]"
    add_flags(parser)


def _evaluate(parser: ArgumentParser) -> None:
    from runner.cli.solve_flags import add_evaluate_flags

    parser.usage = "%(prog)s FILE --centers ID,ID [options]"
    add_evaluate_flags(parser)


def _inspect(parser: ArgumentParser) -> None:
    from runner.cli.solve_flags import add_reading_flags

    add_reading_flags(parser)


def _folder(parser: ArgumentParser) -> None:
    parser.add_argument("folder", type=user_path, metavar="DIR", help="a campaign's results folder")


def _verify(parser: ArgumentParser) -> None:
    _folder(parser)
    parser.add_argument("--resolve", action="store_true", help="solve the models of MIP proofs again")
    parser.add_argument(
        "--mps", type=user_path, metavar="DIR", help="export each proof's model, for any solver"
    )


def _generate(parser: ArgumentParser) -> None:
    parser.add_argument("kind", choices=["rndkreg"], help="a random regular graph with weights from 1 to 100")
    parser.add_argument("--n", type=int, required=True, help="nodes")
    parser.add_argument("--degree", type=int, required=True, metavar="K", help="edges at each node")
    parser.add_argument("--seed", type=int, default=0, metavar="S")
    parser.add_argument("-p", type=int, required=True, help="the number of centers to state in the file")
    parser.add_argument("-o", "--output", type=user_path, required=True, metavar="FILE")
    parser.add_argument("--force", action="store_true", help="replace FILE if it exists")


def _fetch(parser: ArgumentParser) -> None:
    parser.add_argument("collection", choices=["orlib", "tsplib"])
    parser.add_argument("names", nargs="*", metavar="NAME", help="only these files, such as pmed7 or pcb3038")
    parser.add_argument("--url", help="a mirror: the address of a folder with the files")


def _init(parser: ArgumentParser) -> None:
    parser.add_argument("folder", type=user_path, metavar="DIR", help="files that it has already are kept")


def _doctor(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--out", type=user_path, default="outputs", metavar="DIR", help="where the results are to go"
    )


def _cache(parser: ArgumentParser) -> None:
    parser.add_argument("action", nargs="?", choices=["show", "clear"], default="show")
    parser.add_argument("kind", nargs="?", choices=KINDS, help="only this cache")


_COMMANDS: dict[str, tuple[str, Callable[[ArgumentParser], None]]] = {
    "solve": ("choose centers for one file, and prove them optimal", _solve),
    "evaluate": ("show what given centers are worth, and what happens if one fails", _evaluate),
    "inspect": ("show how a file is read: its places, unit and some distances", _inspect),
    "run": ("run or resume a campaign; the word `run` may be left out", _campaign),
    "status": ("show how far a campaign has come, also while it runs", _folder),
    "merge": ("merge the rank files into results.h5, runs.csv and summary.csv", _folder),
    "report": ("print the tables, and write them and report.html", _folder),
    "verify": ("check every solution and proof of a campaign", _verify),
    "generate": ("write a random instance in OR-Library format", _generate),
    "fetch": ("download OR-Library or TSPLIB instances into $PCENTER_DATA", _fetch),
    "init": ("write configs, SLURM scripts and examples into a folder, ready to run", _init),
    "doctor": ("check MPI, the ranks and the folders; run it under your launcher", _doctor),
    "cache": ("show or clear the cached matrices and compiled code", _cache),
}
