"""One proof on several ranks, and over several attempts."""

import shutil

import h5py
import numpy as np
import pytest

import runner
from jobs.instances import load, make_case
from jobs.instances.source import RegularGraph
from runner.results.verification import verify
from tests import plain
from tests.commands import finish, run, start, write_config
from tests.runner.stored import state

SPLITTING = ["-m", "benchmarks.splitting"]
CASE = {"rndkreg": {"n": 200, "degree": 8, "seed": 1}, "p": 7}
PROVING = {"proof": "exact", "max_iterations": 1}


def pieces(out):
    return [piece for of_case in state(out).pieces.values() for piece in of_case]


@pytest.fixture(scope="module")
def whole():
    """The case, proved in one piece."""
    result = runner.solve(load(RegularGraph(200, 8, 1)), 7, "pscp", time_limit=1000)
    assert result.proof == "exact"
    return result


@pytest.fixture(scope="module")
def split(tmp_path_factory):
    folder = tmp_path_factory.mktemp("split")
    run(write_config(folder, instances=[CASE], variants=["pscp"], **PROVING), ranks=4, program=SPLITTING)
    return folder / "out"


def test_idle_ranks_help_with_a_proof(split, whole):
    campaign = runner.load(split)
    assert [(case.value, case.proof) for case in campaign.cases] == [(whole.value, "exact")]
    assert len({run.rank for run in campaign.runs if run.method == "prover"}) > 1
    findings = verify(split)
    assert (findings.faults, findings.pieces > 1) == ([], True)


@pytest.mark.parametrize("harm", ["missing", "repeated", "foreign"])
def test_a_wrong_piece_fails_verification(split, tmp_path, harm):
    out = shutil.copytree(split, tmp_path / "out")
    shutil.rmtree(out / "ranks")
    with h5py.File(out / "results.h5", "r+") as file:
        table = file["pieces"][:]
        first, *_, last = np.flatnonzero(table["used"])
        if harm == "missing":
            table["size"][last] = 0
        elif harm == "repeated":
            table[last] = table[first]
        else:
            table["case"][last] += 1
        file["pieces"][:] = table
    assert verify(out).faults


def test_a_killed_proof_goes_on_from_its_pieces(tmp_path, whole):
    config, out = write_config(tmp_path, instances=[CASE], variants=["pscp"], **PROVING), tmp_path / "out"
    assert finish(start(config, program=SPLITTING, env={"DIE_AFTER_PIECES": "12"})).returncode == -9
    assert "proof about" in run("status", out).stdout
    before = [piece.summary for piece in pieces(out)]
    run(config)
    assert [(case.value, case.proof) for case in runner.load(out).cases] == [(whole.value, "exact")]
    assert not verify(out).faults
    assert before == [piece.summary for piece in pieces(out)][: len(before)] != []


def test_split_and_killed_proofs_agree_with_brute_force(tmp_path):
    instances = [{"rndkreg": {"n": 20, "degree": 5, "seed": seed}, "p": 4} for seed in range(3)]
    config = write_config(tmp_path, instances=instances, variants=["pcp", "pncp", "pscp"], **PROVING)
    for pieces_stored in "23":
        finish(start(config, program=SPLITTING, env={"DIE_AFTER_PIECES": pieces_stored}))
    run(config, ranks=3, program=SPLITTING)
    for result in runner.load(tmp_path / "out").cases:
        case = make_case(load(RegularGraph(20, 5, int(result.instance[-1]))), result.problem, 4)
        assert (result.value, result.optimal) == (plain.optimum(case), True)
    assert not verify(tmp_path / "out").faults
