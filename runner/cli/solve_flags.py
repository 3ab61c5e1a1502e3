"""The flags of `solve`. Values stay text here, and are checked as the arguments of the Python API are."""

from argparse import ArgumentParser, BooleanOptionalAction
from pathlib import Path

from kernels.problems import PARAMETERS, PROBLEMS, families_with
from runner.api.options import FILE_OPTIONS

_METAVARS = {Path: "FILE", int: "N", float: "X", str: "TEXT"}


def add_flags(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("-p", metavar="P", help="centers: 8, a list 3,5,8 or a range 2-10 or 10-50:10 (default: the file's)")
    add("--radius", metavar="R", help="in place of -p: the fewest centers that keep every client within R")
    _add_problem_flags(parser)
    add("--fixed", action="append", metavar="ID,ID", help="sites that must be centers; they count toward p")
    add("--out", type=Path, metavar="DIR", help="write the assignment, a report and the proofs there")
    add("--json", action="store_true", help="print one JSON object, and all else on standard error")

    add = parser.add_argument_group("search and proof").add_argument
    methods = dict.fromkeys(method for problem in PROBLEMS.values() for method in problem.methods)
    add("--method", metavar="NAME", help=f"{', '.join(methods)} (default: weighted)")
    add("--time-limit", metavar="TIME", help="for each p: seconds, or 90s, 5m, 2n (default: 10)")
    add("--max-iterations", metavar="N", help="a repeatable budget, in place of the clock and exact proof")
    add("--seed", default="0", metavar="S", help="of the search (default: 0)")
    add("--proof", metavar="KIND", help="exact, property2 for that bound alone, or none (default: exact)")
    add("--target", metavar="V", help="stop at this value, or at the `published` one")
    add(
        "--workers",
        default="auto",
        metavar="N",
        help="processes, after the first second (default: all cores)",
    )
    add("--start", action="append", metavar="ID,ID", help="p centers to start from")
    add_reading_flags(parser)


def add_evaluate_flags(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "--centers", action="append", metavar="ID,ID", help="the plan (default: the sites marked as existing)"
    )
    _add_problem_flags(parser)
    add(
        "--time-limit", default="10", metavar="TIME", help="for the pcp optimum to compare with (default: 10)"
    )
    add("--json", action="store_true", help="print one JSON object, and all else on standard error")
    add_reading_flags(parser)


def _add_problem_flags(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--problem", default="pncp", metavar="NAME", help=f"{', '.join(PROBLEMS)} (default: pncp)")
    for name, parameter in PARAMETERS.items():
        flag, help_text = f"--{name.replace('_', '-')}", f"{', '.join(families_with(name))}: {parameter.help}"
        if parameter.type is bool:
            add(flag, action="store_const", const=True, help=help_text)
        else:
            add(flag, metavar=name[0].upper(), help=f"{help_text} (default: {parameter.default})")


def add_reading_flags(parser: ArgumentParser) -> None:
    parser.add_argument(
        "file",
        metavar="FILE",
        help="points, a matrix, pairs or edges as a table, a GIS layer, a graph or a router's reply; an "
        "OR-Library or TSPLIB file; or the name of one in the data folder, such as pmed1",
    )
    add = parser.add_argument_group("reading").add_argument
    for name, kind, choices, help_text in FILE_OPTIONS.values():
        flag, help_text = f"--{name.replace('_', '-')}", help_text.replace("%", "%%")
        if kind is bool:
            add(flag, action=BooleanOptionalAction, help=help_text)
        elif choices:
            add(flag, type=str.lower, choices=choices, help=help_text)
        else:
            add(flag, type=kind, metavar=_METAVARS[kind], help=help_text)
