import subprocess
import sys

from tests.commands import TIMEOUT, environment


def test_inspect_shows_counts_unit_and_samples_with_harmless_names(tmp_path):
    (tmp_path / "reply.json").write_text(
        '{"origin_addresses": ["A\\u001b[2J", "B"], "destination_addresses": ["C"], "rows": ['
        '{"elements": [{"duration": {"value": 75}}]}, {"elements": [{"status": "ZERO_RESULTS"}]}]}'
    )
    command = [sys.executable, "-m", "runner", "inspect", tmp_path / "reply.json"]
    output = subprocess.check_output(command, env=environment(), text=True, timeout=TIMEOUT)
    for line in ("sites     1: C", "no route  1 of 2 pairs", "  A\\x1b[2J to C: 75 s", "  B to C: no route"):
        assert line in output.splitlines()
