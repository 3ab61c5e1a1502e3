"""Nothing that is stored is believed unchecked: not by `status`, `load`, a resume or `verify`."""

import json
import shutil

import h5py
import numpy as np
import pytest

import runner
from jobs.instances import limits
from jobs.plan import instance_of
from kernels.points.trigonometry import native_trigonometry
from runner.campaign.output import OutputFolder
from runner.campaign.running import read_request
from runner.results.verification import verify
from tests.commands import ROOT, run, write_config

pytestmark = pytest.mark.filterwarnings("ignore:.*set aside")


@pytest.fixture(scope="module")
def originals(tmp_path_factory):
    folder = tmp_path_factory.mktemp("originals")
    run(write_config(folder, max_iterations=200), "--out", folder / "open")
    run(folder / "config.yaml", "--set", "proof=exact", "--out", folder / "proved")
    run("solve", ROOT / "examples/villages.csv", "-p", 3, "--decimals", 2, "--out", folder / "solved")
    return folder


@pytest.fixture
def folder(originals, tmp_path):
    return shutil.copytree(originals, tmp_path / "copy")


def edit(out, table, column, to):
    with h5py.File(out / "results.h5", "r+") as file:
        content = file[table][:]
        content[column] = to(content[column])
        file[table][:] = content


def test_an_edited_property2_bound_proves_nothing(folder):
    out = folder / "open"
    (case,) = runner.load(out).cases
    manifest = json.loads((out / "campaign.json").read_text())
    manifest["cases"][0]["property2"] = case.value
    (out / "campaign.json").write_text(json.dumps(manifest))
    status = run("status", out)
    assert f"lower bound {case.lower_bound}," in status.stdout
    assert "set aside" in status.stderr


def test_a_bound_whose_certificate_fails_is_proved_again(folder):
    out = folder / "proved"
    shutil.rmtree(out / "ranks")
    with h5py.File(out / "results.h5", "r+") as file:
        next(iter(file["proofs"].values()))["term_weights"][:] = 0
    assert [case.proof for case in runner.load(out).cases] == [None]
    assert "set aside" in run("status", out).stderr
    assert ", 0 to run" not in run(folder / "config.yaml", "--set", "proof=exact", "--out", out).stdout
    assert [case.proof for case in runner.load(out).cases] == ["exact"]


def test_a_value_edited_down_to_the_bound_is_not_optimal(folder):
    out = folder / "open"
    (case,) = runner.load(out).cases
    shutil.rmtree(out / "ranks")
    edit(out, "solutions", "value", lambda _: case.lower_bound)
    assert not any(case.optimal for case in runner.load(out).cases)


def test_a_solvers_word_has_its_own_label(tmp_path):
    out = shutil.copytree(ROOT / "tests/stored/format1", tmp_path / "out")
    shutil.rmtree(out / "ranks")
    with h5py.File(out / "results.h5", "r+") as file:
        next(iter(file["proofs"].values()))["header"][2] = 2  # the kind `mip`
    cases = runner.load(out).cases
    assert sorted((case.proof, case.optimal) for case in cases) == [("exact", True)] * 2 + [
        ("unchecked", False)
    ]
    assert "unchecked claim" in run("verify", out, status=1).stderr


@pytest.mark.parametrize(
    ("table", "column", "to"),
    [("trace", "value", lambda values: values - 1), ("runs", "status", lambda _: b"target")],
    ids=["trace", "status"],
)
def test_a_false_record_fails_verification(folder, table, column, to):
    shutil.rmtree(folder / "open/ranks")
    (folder / "open/runs.csv").unlink()
    assert not verify(folder / "open").faults
    edit(folder / "open", table, column, to)
    assert verify(folder / "open").faults


@pytest.mark.parametrize(
    ("name", "old", "new"), [("result.json", '"value": ', '"value": 1'), ("assignment.csv", "\n3,", "\n4,")]
)
def test_an_edited_answer_fails_verification(folder, name, old, new):
    out = folder / "solved"
    path = out / name
    path.write_text(path.read_text().replace(old, new, 1))
    assert f"{name}: " in run("verify", out, status=1).stderr


def test_a_campaign_does_not_overwrite_a_users_file(tmp_path):
    (tmp_path / "summary.csv").write_text("mine")
    done = run(write_config(tmp_path, max_iterations=1), "--out", tmp_path, status=2)
    assert "would be overwritten" in done.stderr
    assert (tmp_path / "summary.csv").read_text() == "mine"


def test_a_map_that_was_stored_with_a_matrix_keeps_it(tmp_path, monkeypatch):
    villages = {"file": str(ROOT / "examples/villages.csv"), "p": 3}
    run(config := write_config(tmp_path, instances=[villages], max_iterations=5))
    monkeypatch.setattr(limits, "MATRIX_ENTRIES", 0)
    monkeypatch.setenv("PCENTER_CACHE", str(tmp_path / "cache"))
    assert not verify(tmp_path / "out").faults
    resumed, new = (read_request(config, tmp_path / name, ()).plan for name in ("out", "new"))
    assert not OutputFolder(resumed, tmp_path / "out").pending
    assert resumed.instances.keys() != new.instances.keys()


def test_a_map_that_was_stored_with_other_trigonometry_keeps_it(tmp_path, monkeypatch):
    (path := tmp_path / "towns.csv").write_text("latitude,longitude\n50,8\n51,7\n48,11\n")
    monkeypatch.setattr(np, "arcsin", lambda sines: sines)
    config = write_config(tmp_path, instances=[{"file": str(path), "p": 2}], max_iterations=5)
    with native_trigonometry():
        (stored,) = read_request(config, tmp_path / "old", ()).plan.cases
    assert stored.digest not in read_request(config, tmp_path / "new", ()).plan.instances
    assert instance_of(stored, fresh=True).digest == stored.digest
