"""Small made-up campaigns, and reading what the report makes of them."""

from html.parser import HTMLParser

from benchmarks.staged import Stage, staged_case
from jobs.tasks import CaseName, Settings, Task
from runner.report import report
from tests.commands import rows


def case(instance="town", p=5, problem="pncp", sharing="none", **changes):
    return staged_case(CaseName(instance, 100, p, problem), Settings(10.0, sharing=sharing), **changes)


def task(spec, seed=0, method="weighted"):
    return Task(spec.key, method, seed)


def reported(stage):
    folder = stage.finish()
    report(folder)
    return folder


def one_run(folder, spec, value):
    stage = Stage(folder, [spec], seeds=1)
    stage.run(task(spec), "limit", 10, [(1, value)])
    return reported(stage)


def table(folder, name):
    return rows(folder / "tables" / f"{name}.csv")


def picked(row, *keys):
    return [row[key] for key in keys]


class Page(HTMLParser):
    """The elements and the text of `report.html`, as a parser sees them."""

    def __init__(self, folder):
        super().__init__()
        self.elements, self.texts = [], []
        self.feed((folder / "report.html").read_text(encoding="utf-8"))
        self.text = " ".join(" ".join(self.texts).split())

    def handle_starttag(self, tag, attributes):
        self.elements.append((tag, dict(attributes)))

    def handle_data(self, data):
        if self.lasttag not in ("style", "script"):
            self.texts.append(data)

    def all(self, name):
        return [attributes for tag, attributes in self.elements if tag == name]
