import re
from dataclasses import replace

import pytest

from jobs.config.reader import read_config
from jobs.errors import InputError
from jobs.plan import make_plan
from jobs.reference.published import published_cases, published_values
from tests.commands import ROOT, rows

GRAPH = "instances: [{rndkreg: {n: 20, degree: 4, seed: 1}, p: 4}]\n"


@pytest.fixture
def plan(tmp_path):
    def read(text, *overrides, encoding="utf-8"):
        (tmp_path / "c.yaml").write_bytes(text.encode(encoding))
        return make_plan(*read_config(tmp_path / "c.yaml", overrides), earlier_centers=None)

    return read


@pytest.mark.parametrize(
    ("text", "seconds"),
    [("60", 60), ("1e3", 1000), ("0.5", 0.5), ("90s", 90), ("5m", 300), ("2H", 7200), ("2n", 40)],
)
def test_time_limits(plan, text, seconds):
    assert plan(f"{GRAPH}time_limit: {text}").cases[0].settings.time_limit == seconds


@pytest.mark.parametrize(
    ("text", "seeds"), [("3", [0, 1, 2]), ("[3]", [3]), ("[7, 1-2, 7]", [7, 1, 2]), ("4-5", [4, 5])]
)
def test_seeds(plan, text, seeds):
    assert plan(f"{GRAPH}seeds: {text}").seeds == seeds


@pytest.mark.parametrize(("text", "k_max"), [("p", 4), ("p/2", 2), ("p/8", 1), ("7", 7)])
def test_k_max(plan, text, k_max):
    assert plan(f"{GRAPH}k_max: {text}").cases[0].settings.k_max == k_max


def test_an_iteration_budget_has_no_clock_unless_one_is_asked_for(plan):
    assert plan(f"{GRAPH}max_iterations: 1e3").cases[0].settings.time_limit is None
    assert plan(f"{GRAPH}max_iterations: 1e3", "time_limit=5").cases[0].settings.time_limit == 5


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_config_as_windows_saves_it_means_the_same(plan, encoding):
    text = f"# caf\u00e9\n{GRAPH}\nvariants: [pncp/fast]\nsharing: none\n"
    assert plan(text.upper().replace("\n", "\r\n"), encoding=encoding).cases == plan(text).cases


def test_no_break_spaces_count_as_spaces(plan):
    text = "instances:\n  - rndkreg: {n: 20, degree: 4, seed: 1}\n    p: 4"
    assert plan(text.replace(" ", "\xa0")).cases == plan(GRAPH).cases


def test_ids_stay_text_and_files_are_beside_the_config(plan, tmp_path):
    (tmp_path / "towns.csv").write_text("id,x,y\n007,0,0\n060750479.01,0,3\nno,4,0\n7,9,9\n")
    (case,) = plan("instances: [{file: towns.csv, p: 3, fixed: [007, 060750479.01, no]}]").cases
    assert case.fixed == (0, 1, 2)


def test_a_repeated_case_runs_once_and_a_namesake_gets_a_suffix(plan):
    entry = "  - {rndkreg: {n: 20, degree: 4}, p: 4, name: g%s}\n"
    cases = plan("instances:\n" + entry % "" + entry % ", fixed: 3" + entry % "").cases
    assert [case.name.instance for case in cases] == ["g", "g~2"]


def test_every_case_gets_a_seed_before_any_gets_two(plan):
    tasks = plan(f"{GRAPH}variants: [pcp, pscp]\nseeds: 2\nproof: exact").tasks()
    expected = [("prover", 0)] * 2 + [("weighted", 0)] * 2 + [("weighted", 1)] * 2
    assert [task[1:] for task in tasks] == expected


def test_a_key_depends_on_what_results_depend_on(plan):
    (spec,) = plan(GRAPH).cases
    assert replace(spec, methods=("fast",), published=3).key == spec.key
    assert plan(GRAPH, "sharing=none").cases[0].key != spec.key != replace(spec, digest="other").key


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "c.yaml: a config is a set of"),
        ("seeds: 3", "`instances` is missing"),
        ("instance: []", "line 1: unknown key `instance`; did you mean `instances`?"),
        ("instances: []", "line 1: instances: the list is empty"),
        ("instances: [pmed1]", "line 1: instances: expected `key: value` pairs"),
        ("instances:\n\t- orlib: 1", "line 2, column 1: not valid YAML"),
        ("instances: &a [*a]", "contains itself"),
        ("instances:\n- orlib: 1\n  frist: 5", "line 3: unknown key `frist`; did you mean `first`?"),
        ("instances:\n- {orlib: 1, file: a.csv}", "line 2: instances: an instance needs exactly one of"),
        ("instances:\n- {orlib: 1, sites: a.csv}", "`sites` does not apply to `orlib`"),
        ("instances:\n- orlib: 9-3", "line 2: orlib: the range 9-3 must rise"),
        ("instances:\n- {rndkreg: {n: 20, degree: 4}}", "line 2: rndkreg-n20-k4-s0 does not state"),
        ("instances:\n- {rndkreg: {n: 20, degree: 4}, p: 3, start: [1, 2]}", "start: a solution needs 3"),
        (GRAPH + "seeds: 2\nseeds: 3", "line 3: duplicate key `seeds`"),
        (GRAPH + "seeds: 0", "line 2: seeds: a count of seeds must be 1 or more"),
        (GRAPH + "seeds: 2.5", "expected a whole number"),
        (GRAPH + "seeds: 1e12", "1,000,000,000,000 tasks, and the limit is 1,000,000"),
        (GRAPH + "time_limit: 1:30", "line 2: time_limit: expected a time above 0"),
        (GRAPH + "time_limit: -1", "expected a time above 0"),
        (GRAPH + "time_limit: null", "needs a `time_limit` or `max_iterations`"),
        (GRAPH + "sharing: no", "line 2: sharing: expected 'incumbent', 'proof' or 'none', not `no`"),
        (GRAPH + "variants: [pscp/filtered]", "its methods are weighted, fast, simple"),
        (GRAPH + "target: published", "no value is published for pncp"),
    ],
)
def test_an_error_names_the_place_and_the_cause(plan, text, message):
    with pytest.raises(InputError, match=re.escape(message)):
        plan(text)


@pytest.mark.parametrize("override", ["seeds", "seeds=[", "seeds=x", "sedes=1", "instances.4.p=2"])
def test_an_error_in_an_override_names_it(plan, override):
    with pytest.raises(InputError, match=re.escape(f"--set {override}: ")):
        plan(GRAPH, override)


@pytest.mark.parametrize("path", sorted(ROOT.glob("configs/*.yaml")), ids=lambda path: path.name)
def test_the_shipped_configs_are_valid(path):
    assert read_config(path)[0].instances


def test_the_published_values_are_those_of_the_reference(data_dir):
    if not (reference := data_dir / "reference/values.csv").exists():
        pytest.skip("needs reference/values.csv in the data folder")
    least = {}
    for row in sorted(rows(reference), key=lambda row: -float(row["published"])):
        least[row["instance"], int(row["n"]), int(row["p"]), row["problem"]] = row["published"]
    sizes = {instance: n for instance, n, *_ in sorted(least)}
    for row in rows(data_dir / "reference/alpha-neighbour.csv"):
        if row["set"] == "orlib":
            least[row["instance"], sizes[row["instance"]], int(row["p"]), "neighbour"] = row["published"]
    for row in rows(data_dir / "reference/pcb3038-best-known.csv"):
        least["pcb3038", 3038, int(row["p"]), "pcp"] = row["best_known"]
    assert {case: str(row.value) for case, row in published_cases().items()} == least


def test_superseded_values_stay_listed():
    assert [str(value) for value in published_values("pcb3038", 3038, 500, "pcp")] == ["84.58", "85.00"]
