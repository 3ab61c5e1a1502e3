"""A table as CSV, Markdown, LaTeX or plain text. Each keeps a name from a user's file as mere text."""

import re
from collections.abc import Callable
from string import Template

from rich.cells import cell_len

from runner.report.tables.table import EMPTY, Column, Row, Table
from runner.results.sheets import csv_text

_LAST_IN_CSV = ("fixed", "unit")
"""Scripts may count on the positions of the other columns."""
_ROWS_ON_A_PAGE = 45
_FLOATING_TABLE = Template(r"""% Needs \usepackage{booktabs,graphicx}
\begin{table}
\centering\small\setlength{\tabcolsep}{4pt}
$caption
\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%
\begin{tabular}{$alignment}
\toprule
$header
\midrule
$rows
\bottomrule
\end{tabular}}
\end{table}
""")
_LONG_TABLE = Template(r"""% Needs \usepackage{booktabs,longtable}
\begingroup\scriptsize\setlength{\tabcolsep}{2pt}
\setlength{\LTleft}{0pt plus 1fill minus 1fill}\setlength{\LTright}{\LTleft}
\begin{longtable}{$alignment}
$caption \\
\toprule
$header
\midrule
\endfirsthead
\toprule
$header
\midrule
\endhead
$rows
\bottomrule
\end{longtable}
\endgroup
""")
_LATEX = str.maketrans(
    {
        **{special: f"\\{special}" for special in "&%$#_{}"},
        # After the end of a row, a bracket or star would be read as an argument. Quotes can be active.
        **{plain: f"{{{plain}}}" for plain in "[]*`"},
        '"': "{''}",
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        "µ": r"$\mu$",
    }
)


def as_csv(table: Table) -> str:
    keys = sorted((column.key for column in table.columns), key=_LAST_IN_CSV.__contains__)
    rows = ([*table.subject.values(), *(row.get(key, EMPTY).value for key in keys)] for row in table.rows)
    return csv_text([*table.subject, *keys], rows)


def as_markdown(table: Table) -> str:
    header = [_markdown(column.title) for column in table.filled]
    rule = [":--" if column.is_text else "--:" for column in table.filled]
    lines = _aligned([header, rule, *_texts(table, _markdown, str)], table.filled)
    body = "".join(f"| {' | '.join(line)} |\n" for line in lines)
    return f"**{_markdown(table.title)}.** {_markdown(table.caption)}\n\n{body}"


def as_latex(table: Table) -> str:
    titles = [f"${each.title}$" if each.key in ("n", "p") else _latex(each.title) for each in table.filled]
    header, *rows = (
        f"{' & '.join(line)} \\\\"
        for line in _aligned([titles, *_texts(table, _latex, _latex_number)], table.filled)
    )
    if table.footer:
        rows.insert(-1, r"\midrule")
    alignment = "".join("l" if column.is_text else "r" for column in table.filled)
    caption = rf"\caption{{{_latex(f'{table.title}. {table.caption}')}}}\label{{tab:{table.name}}}"
    frame = _LONG_TABLE if len(rows) > _ROWS_ON_A_PAGE else _FLOATING_TABLE
    return frame.substitute(alignment=alignment, caption=caption, header=header, rows="\n".join(rows))


def as_plain_text(table: Table) -> str:
    """Every line names its problem and method, so that it means something when found by itself."""
    columns = [*(Column(key, key, True) for key in table.subject), *table.filled]
    header = [column.key + "%" * column.title.endswith("(%)") for column in columns]
    rows = [[*table.subject.values(), *(text or "-" for text in line)] for line in _texts(table, str, str)]
    lines = ("  ".join(line).rstrip() for line in _aligned([header, *rows], columns))
    return "\n".join([table.title, *lines, ""])


FORMATS = {"csv": as_csv, "md": as_markdown, "tex": as_latex}


def _texts(table: Table, escape: Callable[[str], str], numbers: Callable[[str], str]) -> list[list[str]]:
    rows: list[Row] = [*table.rows, table.footer] if table.footer else table.rows
    writers = [escape if column.is_text else numbers for column in table.filled]
    return [[write(cell.text) for write, cell in zip(writers, table.cells(row), strict=True)] for row in rows]


def _aligned(lines: list[list[str]], columns: list[Column]) -> list[list[str]]:
    widths = [max(map(cell_len, texts)) for texts in zip(*lines, strict=True)]

    def padded(text: str, width: int, column: Column) -> str:
        padding = " " * (width - cell_len(text))
        return text + padding if column.is_text else padding + text

    return [list(map(padded, line, widths, columns)) for line in lines]


def _markdown(text: str) -> str:
    return re.sub(r"([\\`*_\[\]<>|&~$@])", r"\\\1", text)


def _latex(text: str) -> str:
    return re.sub(r"-(?=-)", "-{}", text.translate(_LATEX))


def _latex_number(text: str) -> str:
    return text.replace("-", "$-$").replace("inf", r"$\infty$")
