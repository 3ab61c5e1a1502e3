"""A campaign over TCP between three hosts that share only the output folder."""

import json
import signal
import time

from tests.commands import finish, rows, run, wait_for, write_config
from tests.runner.hosts import running_hosts
from tests.runner.stored import state

HARD = {"rndkreg": {"n": 1000, "degree": 5, "seed": 1}, "p": 40}
"""Its proof outlasts the test."""


def pieces(out):
    time.sleep(0.3)  # each look reads every rank file
    found = state(out)
    return {piece.summary for stored in found.pieces.values() for piece in stored} if found else set()


def test_a_proof_goes_on_after_a_host_is_lost(tmp_path):
    out, keys = tmp_path / "out", {"variants": ["pcp"], "seeds": 1, "time_limit": 0.2, "proof": "exact"}
    run(write_config(tmp_path, **keys), "--out", tmp_path / "compiled")
    config = write_config(tmp_path, **keys, instances=[HARD], proof_time_limit=1000)
    with running_hosts(tmp_path) as hosts:
        first = hosts.start(["alpha", "beta", "gamma"], config, "--set", "hang_timeout=8")
        before = wait_for(lambda: pieces(out), first)
        hosts.lose("gamma")
        stopped = finish(first)
        assert (stopped.returncode, "rank 2 is hung" in stopped.stderr) == (75, True), stopped.stderr
        kept = pieces(out)
        assert before <= kept
        value = float(rows(out / "summary.csv")[0]["value"])

        second = hosts.start(["beta", "alpha"], config)
        wait_for(lambda: pieces(out) > kept, second)
        second.send_signal(signal.SIGUSR1)
        assert finish(second).returncode == 75
    assert float(rows(out / "summary.csv")[0]["value"]) <= value
    attempts = json.loads((out / "campaign.json").read_text())["attempts"]
    assert [sorted(attempt["processors"]) for attempt in attempts] == [["beta", "gamma"], ["alpha"]]
    assert list((tmp_path / "beta" / "matrices").glob("*.bin"))
    run("verify", out)
