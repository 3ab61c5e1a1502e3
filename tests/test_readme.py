"""The worked examples of the manual, run as they stand.

In a `console` block, each line `$ pcenter solve ...` is run, and so is each `$ head` or `$ cat`
and each `verify` after it. What follows the line is its output. `pycon` blocks are doctests. In both, `...`
stands for any text. `python` blocks only have to run. A page's blocks share one folder, with `examples/`.
"""

import doctest
import re
import shlex
import shutil
import subprocess

import pytest

from tests.commands import ROOT, run

FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def check_console(block):
    block = block.replace("$ python -m runner ", "$ pcenter ")
    if "$ pcenter solve" not in block:
        return 0
    steps = re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", block.replace("\\\n", ""), re.MULTILINE)
    for command, shown in steps:
        match shlex.split(command, comments=True):
            case ["pcenter", *arguments]:
                printed = run(*arguments).stdout
            case ["head" | "cat", *_] as words:
                printed = subprocess.check_output(words, text=True)
            case _:
                pytest.fail(f"cannot run `{command}`")
        assert doctest.OutputChecker().check_output(shown, printed, FLAGS), f"$ {command}\n{printed}"
    return len(steps)


def check_pycon(block, names):
    test = doctest.DocTestParser().get_doctest(block, names, "example", None, 0)
    failed, tried = doctest.DocTestRunner(verbose=False, optionflags=FLAGS).run(test, clear_globs=False)
    assert not failed
    names.update(test.globs)
    return tried


@pytest.mark.parametrize("page", ["README.md", "docs/api.md", "docs/solve.md"])
def test_the_examples_print_what_the_page_shows(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    text, names, checked = (ROOT / page).read_text(encoding="utf-8"), {}, 0
    for language, block in re.findall(r"^```(\w*)\n(.*?)^```$", text, re.MULTILINE | re.DOTALL):
        if language == "console":
            checked += check_console(block)
        elif language == "pycon":
            checked += check_pycon(block, names)
        elif language == "python":
            exec(block, names)
    assert checked, f"{page} has no worked example"
