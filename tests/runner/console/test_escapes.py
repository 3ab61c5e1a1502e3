import json

from tests.commands import run

NAME = "a\x1b]0;title\x07\x9b2Jb"


def test_no_control_character_of_a_name_or_path_is_printed(tmp_path):
    path = tmp_path / f"{NAME}.csv"
    path.write_text(f"name,x,y\n{NAME},0,0\nB,1,0\nC,-1,0\n", encoding="utf-8")
    solve = ("solve", path, "-p", 1, "--problem", "pcp", "--proof", "none", "--max-iterations", 5)
    as_json = run(*solve, "--json")
    assert json.loads(as_json.stdout)["centers"] == [NAME]
    for done in (
        as_json,
        run(*solve),
        run(*solve, "--fixed", "Z", status=2),
        run("status", tmp_path, NAME, status=2),
    ):
        printed = done.stdout + done.stderr
        assert "]0;title" in printed and not set(printed) & set("\x1b\x07\x9b")
