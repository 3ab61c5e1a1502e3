"""What SLURM says about the job that this process is in."""

import os
import re
import subprocess
import time


def seconds_left() -> float | None:
    """The job's wall time from now until its warning signal. None outside a job, or if it has no limit.

    SLURM does not tell when it will send the warning, so `slurm/campaign.sh` passes that on.
    """
    if not (job := os.environ.get("SLURM_JOB_ID")):
        return None
    left = _ask_the_controller(job)
    if left is None and os.environ.get("SLURM_JOB_END_TIME", "").isdecimal():  # from SLURM 23.02 on
        left = int(os.environ["SLURM_JOB_END_TIME"]) - time.time()
    if left is None or left >= 365 * 86400:  # SLURM gives a job with no limit an end in a year
        return None
    warning = os.environ.get("PCENTER_WARNING_SECONDS", "")
    # SLURM looks at its jobs twice a minute, and may send the warning up to a minute early.
    return max(0.0, left - (int(warning) + 60 if warning.isdecimal() and int(warning) else 0))


def _ask_the_controller(job: str) -> float | None:
    """The ID of an array stands for all its tasks, so the answer is searched for this one."""
    try:
        command = ["squeue", "--noheader", f"--jobs={job}", "--format=%A %L"]
        answer = subprocess.run(command, capture_output=True, text=True, timeout=20, check=False).stdout
    except (OSError, subprocess.TimeoutExpired):
        return None
    if f"{job} UNLIMITED" in answer.splitlines():
        return float("inf")
    if not (
        found := re.search(rf"^{re.escape(job)} (?:(\d+)-)?(?:(\d+):)?(\d+):(\d+)$", answer, re.MULTILINE)
    ):
        return None
    days, hours, minutes, seconds = (int(number or 0) for number in found.groups())
    return ((days * 24 + hours) * 60 + minutes) * 60.0 + seconds
