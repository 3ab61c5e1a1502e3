"""Damaged, missing and tampered files, and those of earlier releases."""

import json
import shutil
import socket
import threading
from pathlib import Path

import h5py
import numpy as np
import pytest

import runner
from jobs.errors import InputError
from runner.results.merge import merge
from runner.results.verification import verify
from runner.storage import layout, lock
from runner.storage.folder import open_folder
from runner.storage.rank_reader import read_rank_file
from runner.storage.state import runs_in, solution_in
from tests.commands import SMALL, rows, run, write_config
from tests.runner.stored import times_run

STORED = Path(__file__).parents[2] / "stored"


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    folder = tmp_path_factory.mktemp("original")
    instances = [{**SMALL, "name": "=1+1"}]
    run(
        write_config(folder, instances=instances, seeds=100, max_iterations=30, sharing="none", proof="exact")
    )
    return folder


@pytest.fixture
def out(original, tmp_path):
    return shutil.copytree(original / "out", tmp_path / "out")


def rank_file(out):
    ((_, path),) = layout.rank_files(out).items()
    return path


def test_a_merge_is_repeatable_and_leaves_rank_files_alone(out):
    names = [rank_file(out), out / "runs.csv", out / "summary.csv"]
    before = [path.read_bytes() for path in names]
    (out / "runs.csv").unlink()
    assert merge(out) == []
    assert [path.read_bytes() for path in names] == before


def test_a_name_stays_text_in_a_spreadsheet(out):
    assert rows(out / "summary.csv")[0]["instance"] == "'=1+1"


@pytest.mark.parametrize("seed", range(60))
def test_damage_is_noticed_or_harmless_and_never_invents_a_result(out, seed):
    def read():
        rank_rows = read_rank_file(path, layout.Origin(1, 0))
        links = zip(runs_in(rank_rows), rank_rows.runs["solution"], strict=True)
        trace = [row for block in rank_rows.trace() for row in block.tolist()]
        return {(run, solution_in(rank_rows, link)) for run, link in links}, trace, rank_rows

    path, rng = rank_file(out), np.random.default_rng(seed)
    whole, whole_trace, intact = read()
    content = bytearray(path.read_bytes())
    place = int(rng.integers(3000 if seed % 2 else len(content)))
    match seed % 3:
        case 0:
            content[place] ^= 1 << rng.integers(8)
        case 1:
            content[place : place + 512] = bytes(512)
        case 2:
            del content[place:]
    path.write_bytes(content)
    salvaged, trace, rank_rows = read()
    assert salvaged <= whole
    assert set(trace) <= set(whole_trace)
    assert rank_rows.damage or (salvaged, trace, rank_rows.extent()) == (whole, whole_trace, intact.extent())
    assert seed % 3 == 2 or len(salvaged) >= len(whole) - 8


def test_a_truncated_rank_file_is_named_and_only_its_lost_tasks_run_again(original, out):
    path = rank_file(out)
    damaged = path.read_bytes()[: path.stat().st_size * 2 // 3]
    path.write_bytes(damaged)
    (out / "results.h5").unlink()
    salvaged = len(times_run(out))
    done = run(original / "config.yaml", "--out", out)
    assert 0 < salvaged < 101
    assert f"{salvaged} done before" in done.stdout
    assert done.stderr.count(f"{path} is damaged") == 1
    assert list(times_run(out).values()) == [1] * 101
    assert path.read_bytes() == damaged


@pytest.mark.parametrize(
    "harm", [Path.unlink, lambda path: path.write_bytes(b"")], ids=["deleted", "emptied"]
)
def test_what_was_merged_outlives_its_rank_file(out, harm):
    before, path = runner.load(out), rank_file(out)
    trace = before.trace(before.runs[5])
    harm(path)
    for _ in range(2):
        (warning,) = merge(out)
        assert str(path) in warning
    after = runner.load(out)
    assert (after.cases, after.runs, after.trace(after.runs[5])) == (before.cases, before.runs, trace)
    assert not verify(out).faults


@pytest.mark.parametrize("name", ["campaign.json", "results.h5"])
def test_the_manifest_and_the_merge_each_stand_in_for_the_other(out, name):
    before = runner.load(out).runs
    (out / name).write_bytes(b"rubbish")
    assert name in merge(out)[0]
    assert runner.load(out).runs == before


def test_rows_of_another_campaign_are_refused(out):
    shutil.copy(next(STORED.glob("format1/ranks/*rank0001.h5")), out / "ranks")
    with pytest.raises(InputError, match=r"rank0001\.h5 holds results of cases"):
        merge(out)


def test_a_later_format_is_refused(out):
    manifest = json.loads((out / "campaign.json").read_text())
    (out / "campaign.json").write_text(json.dumps({**manifest, "format_version": layout.FORMAT_VERSION + 1}))
    with pytest.raises(InputError, match="upgrade"), open_folder(out):
        pass


def change(table, column, to):
    def tamper(file):
        content = file[table][:]
        content[column] = to(content[column])
        file[table][:] = content

    return tamper


def the_proof(file):
    return next(iter(file["proofs"].values()))


def swap_a_center(file):
    file["centers"][0] = file["centers"][1]


def drop_the_proof(file):
    del file[the_proof(file).name]


def zero_the_rows(file):
    the_proof(file)["entry_values"][:] = 0


def zero_the_weights(file):
    the_proof(file)["term_weights"][:] = 0


def raise_the_bound(file):
    the_proof(file).attrs["lower_bound"] += 1


def raise_property2(file):
    manifest = json.loads(file["manifest"][()])
    manifest["cases"][0]["property2"] += 1
    file["manifest"][()] = json.dumps(manifest)


@pytest.mark.parametrize(
    ("tamper", "fault"),
    [
        (change("solutions", "value", lambda values: values + 1), "is worth"),
        (change("runs", "value", lambda values: values - 1), "not that of its stored solution"),
        (change("runs", "status", lambda _: b"optimal"), "has status optimal"),
        (swap_a_center, "not valid"),
        (drop_the_proof, "has no certificate"),
        (zero_the_rows, "the proof fails"),
        (zero_the_weights, "the proof fails"),
        (raise_the_bound, "contradicts"),
        (raise_property2, "the Property 2 bound is"),
    ],
)
def test_a_tampered_result_fails_verification(out, tamper, fault):
    assert not verify(out).faults
    with h5py.File(out / "results.h5", "r+") as file:
        tamper(file)
    assert fault in "\n".join(verify(out).faults)


def test_a_tampered_summary_fails_verification(out):
    value = rows(out / "summary.csv")[0]["value"]
    (out / "summary.csv").write_text((out / "summary.csv").read_text().replace(f",{value},", ",1,"))
    assert "summary.csv, line 2" in run("verify", out, status=1).stderr


def test_proofs_are_exported_for_other_solvers(out, tmp_path):
    run("verify", out, "--resolve", "--mps", tmp_path / "models")
    (model,) = (tmp_path / "models").iterdir()
    assert model.read_text().rstrip().endswith("ENDATA")


@pytest.mark.parametrize("version", range(1, layout.FORMAT_VERSION + 1))
def test_results_of_every_released_format_open_whole(tmp_path, version):
    stored = STORED / f"format{version}"
    out = shutil.copytree(stored, tmp_path / "out")
    assert not verify(out).faults
    campaign = runner.load(out)
    assert [case.proof for case in campaign.cases] == ["exact"] * 3
    assert all(campaign.trace(run)[-1].value == run.value for run in campaign.runs)
    (out / "results.h5").unlink()
    assert "0 to run" in run(out / "config.yaml", "--out", out).stdout
    assert (runner.load(out).cases, runner.load(out).runs) == (campaign.cases, campaign.runs)


@pytest.mark.parametrize("beating", [True, False])
def test_a_lock_from_another_host_holds_only_while_it_beats(tmp_path, beating):
    path, over = tmp_path / "attempts/0007.json", threading.Event()
    path.parent.mkdir()

    def beat():
        for count in range(10_000 if beating else 1):
            path.write_text(
                json.dumps({"host": "far", "pid": 1, "process": ["elsewhere", "1"], "beat": count})
            )
            if over.wait(0.05):
                return

    path.write_text("")
    (heart := threading.Thread(target=beat)).start()
    over.wait(0.2)
    try:
        assert bool(lock.live_holder(tmp_path, watch_seconds=20 if beating else 0.3)) == beating
    finally:
        over.set()
        heart.join()


def test_a_lock_is_refused_while_held_and_free_afterwards(tmp_path):
    with lock.locked(tmp_path) as first, pytest.raises(InputError, match=socket.gethostname()):
        lock.locked(tmp_path).__enter__()
    with lock.locked(tmp_path) as second:
        assert (first, second) == (1, 2)
