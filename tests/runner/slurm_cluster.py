"""A real SLURM with two nodes, both on this machine and on loopback, for as long as a test needs it."""

import os
import shutil
import socket
import subprocess
import tempfile
from contextlib import ExitStack, contextmanager
from pathlib import Path

import pytest

from tests import commands
from tests.commands import ROOT, wait_for

NODES = ("node1", "node2")
PROGRAMS = {
    name: shutil.which(name, path=f"{os.environ['PATH']}:/usr/sbin:/sbin")
    for name in ("munged", "slurmctld", "slurmd", "sbatch")
}


class Cluster:
    def __init__(self, folder):
        self.folder = folder
        self.config = folder / "slurm.conf"

    def call(self, *command, check=True, cwd=ROOT, **env):
        env = commands.environment(SLURM_CONF=str(self.config), **env)
        done = subprocess.run(
            list(map(str, command)), env=env, cwd=cwd, capture_output=True, text=True, timeout=60
        )
        assert not (check and done.returncode), done.stderr
        return done.stdout

    def submit(self, *arguments, **env):
        return self.call("sbatch", "--parsable", f"--output={self.folder}/%j.log", *arguments, **env).strip()

    def job(self, number):
        words = self.call("scontrol", "--oneliner", "show", "job", number).split()
        return dict(word.split("=", 1) for word in words if "=" in word)

    def log(self, number):
        path = self.folder / f"{number}.log"
        return path.read_text() if path.exists() else ""

    def release(self, number, *changes):
        """Cut a requeued job's hold short. SLURM refuses a job that restarts in the second that it ended."""
        self.call("scontrol", "update", f"job={number}", "StartTime=now+4", *changes)
        wait_for(lambda: self.job(number)["JobState"] != "PENDING")

    def wait(self, number):
        """Until the job has ended or is back in the queue. Returns it."""

        def settled():
            job = self.job(number)
            requeued = (job["JobState"], job["Reason"]) == ("PENDING", "BeginTime")
            ended = job["JobState"] in ("COMPLETED", "FAILED", "CANCELLED", "TIMEOUT", "NODE_FAIL")
            return job if requeued or ended else None

        return wait_for(settled)


@contextmanager
def running_cluster():
    if not all(PROGRAMS.values()):
        pytest.skip("needs SLURM: Debian's slurmctld, slurmd, slurm-client and munge")
    if os.geteuid():
        pytest.skip("needs root, to start SLURM's daemons")
    address = socket.gethostbyname(socket.gethostname())
    if not address.startswith("127."):
        pytest.skip("needs a host name that resolves to loopback, since SLURM's daemons listen there")
    with ExitStack() as stack:
        # Not pytest's folder: the paths of Unix sockets must be short.
        cluster = Cluster(Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="slurm-"))))
        folder = cluster.folder
        cluster.config.write_text(_configuration(folder, address))
        (folder / "key").touch(0o600)
        (folder / "key").write_bytes(os.urandom(64))

        def daemon(name, *arguments):
            log = stack.enter_context((folder / "daemons.log").open("a"))
            env = {**os.environ, "SLURM_CONF": str(cluster.config)}
            process = subprocess.Popen([PROGRAMS[name], *arguments], env=env, stdout=log, stderr=log)
            stack.callback(process.wait)
            stack.callback(process.terminate)
            return process

        files = [f"--{name}-file={folder}/{name}" for name in ("key", "pid", "seed")]
        wait_for((folder / "munge").exists, daemon("munged", "-F", "-f", f"--socket={folder}/munge", *files))
        controller = daemon("slurmctld", "-D")
        for node in NODES:
            daemon("slurmd", "-D", "-N", node)
        wait_for(
            lambda: cluster.call("sinfo", "-ho", "%D %t", check=False).split() == ["2", "idle"], controller
        )
        try:
            yield cluster
        finally:
            cluster.call("scancel", "--partition=all")
            wait_for(lambda: not cluster.call("squeue", "--noheader"))


def _configuration(folder, address):
    host = socket.gethostname().partition(".")[0]
    with ExitStack() as stack:
        free = [stack.enter_context(socket.create_server((address, 0))).getsockname()[1] for _ in range(3)]
    settings = {
        "ClusterName": "test",
        "SlurmctldHost": f"{host}({address})",
        "SlurmctldPort": free.pop(),
        "CommunicationParameters": "NoInAddrAny,NoCtldInAddrAny",
        "AuthInfo": f"socket={folder}/munge",
        "StateSaveLocation": folder,
        "SlurmctldPidFile": folder / "controller.pid",
        "SlurmdPidFile": folder / "%n.pid",
        "SlurmdSpoolDir": folder / "%n",
        "ProctrackType": "proctrack/linuxproc",
        "SelectType": "select/cons_tres",
        "SelectTypeParameters": "CR_CPU",
        "SlurmdParameters": "config_overrides",  # believe the node sizes below
        "SchedulerParameters": "batch_sched_delay=0,sched_interval=1",
        "MailProg": shutil.which("true"),
    }
    nodes = [
        f"NodeName={node} NodeHostname={host} NodeAddr={address} Port={free.pop()} CPUs=16 RealMemory=32000"
        for node in NODES
    ]
    lines = [*(f"{key}={value}" for key, value in settings.items()), *nodes]
    return "\n".join([*lines, "PartitionName=all Nodes=ALL Default=YES", ""])
