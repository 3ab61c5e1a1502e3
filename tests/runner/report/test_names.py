"""Names from users' files stay text in every format."""

import shutil
import subprocess

import pytest
from markdown_it import MarkdownIt

from benchmarks.staged import Stage
from tests.runner.report.helpers import Page, case, one_run, reported, table, task

NAMES = [
    '<script>alert(1)</script><img src="x">',
    "=SUM(A1:A9)",
    r"50%_of #1 & {co} $x^2$ ~\input{other}",
    "[red]a|b[/red] *c* `d` [e](f) &amp;",
    "*star -- Zürich",
]


@pytest.fixture
def folder(tmp_path, capsys):
    specs = [case(name, p) for p in range(2, 12) for name in NAMES]
    specs += [case(name, problem="pcp") for name in NAMES]
    stage = Stage(tmp_path, specs, seeds=1)
    for spec in specs:
        stage.run(task(spec), "limit", 10, [(0, 200), (1, 100)])
    return reported(stage)


def test_in_html(folder):
    page = Page(folder)
    assert all(name in page.text for name in NAMES)
    assert len(page.all("script")) == 1 and not page.all("img")


def test_in_a_spreadsheet(folder):
    assert [row["instance"] for row in table(folder, "pcp")] == [NAMES[0], f"'{NAMES[1]}", *NAMES[2:]]


def test_in_markdown(folder):
    tokens = MarkdownIt().enable("table").parse((folder / "tables/pcp.md").read_text(encoding="utf-8"))
    cells = [[(part.type, part.content) for part in token.children or []] for token in tokens]
    assert all([("text", name)] in cells for name in NAMES)


def test_in_the_terminal(folder, capsys):
    lines = capsys.readouterr().out.splitlines()
    for name in NAMES:
        [line] = [line for line in lines if name in line and line.startswith("pcp ")]
        assert "weighted" in line and " 100.00 " in line


def test_in_latex(folder):
    text = (folder / "tables/pcp.tex").read_text(encoding="utf-8")
    assert (
        r"50\%\_of \#1 \& \{co\} \$x\textasciicircum{}2\$ \textasciitilde{}\textbackslash{}input\{other\}"
        in text
    )
    assert "\n{[}red{]}" in text and "\n{*}star -{}- " in text


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_latex_compiles(folder):
    inputs = "".join(rf"\input{{tables/{path.name}}}" for path in folder.glob("tables/*.tex"))
    preamble = r"\documentclass{article}\usepackage{booktabs,graphicx,longtable}"
    (folder / "all.tex").write_text(rf"{preamble}\begin{{document}}{inputs}\end{{document}}")
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "all.tex"]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0 and "Overfull" not in done.stdout, done.stdout
    assert "longtable}{" in (folder / "tables/pncp.tex").read_text(encoding="utf-8")


def test_control_characters_are_spelled_out(tmp_path, capsys):
    one_run(tmp_path, case("a\x1b[2Jb\nc"), 100)
    assert r"a\x1b[2Jb\nc" in capsys.readouterr().out
