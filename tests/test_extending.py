"""docs/extending.md, applied to a copy of the source."""

import doctest
import re
import shlex
import shutil

from tests.commands import ROOT, run


def patched(text, diff):
    for hunk in diff.split("@@\n"):
        lines = hunk.splitlines(keepends=True)
        old, new = ("".join(line[1:] for line in lines if line[0] != sign) for sign in "+-")
        assert text.count(old) == 1, old
        text = text.replace(old, new)
    return text


def test_the_listings_add_a_method_and_a_problem(tmp_path):
    for package in ("pcenter", "runner", "jobs", "kernels"):
        shutil.copytree(ROOT / package, tmp_path / package)
    page, commands = (ROOT / "docs/extending.md").read_text(encoding="utf-8"), 0
    for language, first, rest in re.findall(r"(?ms)^```(\w+)\n[#$] (.*?)\n(.*?)^```$", page):
        if language == "console":
            env = {"PYTHONPATH": str(tmp_path), "PCENTER_CACHE": str(tmp_path / "cache")}
            printed = run(*shlex.split(first)[1:], cwd=tmp_path, env=env).stdout
            assert doctest.OutputChecker().check_output(rest, printed, doctest.ELLIPSIS), printed
            commands += 1
        else:
            file = tmp_path / first
            file.write_text(patched(file.read_text(), rest) if language == "diff" else rest)
    assert commands == 2
