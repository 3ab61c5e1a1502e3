"""Several hosts on one machine: network namespaces on a bridge, each with its own name and local disk."""

import os
import shutil
import signal
import subprocess
import sys
from contextlib import ExitStack, contextmanager, suppress

import pytest

from kernels.files.cache_home import cache_home
from tests import commands

ADDRESSES = {"alpha": "10.213.0.1", "beta": "10.213.0.2", "gamma": "10.213.0.3"}

# It takes the place of ssh: `enter [-x] HOST COMMAND`. Compiled code is shared, only to save time.
ENTER = """#!/bin/sh
[ "$1" = -x ] && shift
export HOST=$1 PCENTER_CACHE={folder}/local
shift
exec {ip} netns exec {prefix}$HOST unshare --uts --mount --ipc sh -ec "hostname $HOST
mount --bind {folder}/hosts /etc/hosts; mount --bind {folder}/$HOST {folder}/local
mount -t tmpfs none /dev/shm; exec $*"
"""
IP = shutil.which("ip", path=f"{os.environ['PATH']}:/usr/sbin:/sbin")


class Hosts:
    def __init__(self, folder):
        self.folder, self.prefix = folder, f"pcenter{os.getpid()}"

    def ip(self, words):
        return subprocess.run([IP, *words.split()], check=True, capture_output=True, text=True).stdout

    def start(self, names, *arguments):
        """A real mpirun on the first host, with one rank on each."""
        enter = self.folder / "enter"
        mpirun = [*commands.launcher(len(names)), "-ppn", 1, "-hosts", ",".join(names)]
        mpirun += ["-launcher", "ssh", "-launcher-exec", enter, sys.executable, "-m", "runner", *arguments]
        env = commands.environment(UCX_TLS="self,tcp", UCX_NET_DEVICES="eth0", FI_PROVIDER="tcp")
        pipes = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        return subprocess.Popen([enter, names[0], *map(str, mpirun)], env=env, text=True, **pipes)

    def lose(self, name):
        """As a power cut would: the cable goes first, so that no other host is told."""
        self.ip(f"-n {self.prefix}{name} link set eth0 down")
        self.kill(name)

    def kill(self, name):
        for pid in self.ip(f"netns pids {self.prefix}{name}").split():
            with suppress(ProcessLookupError):
                os.kill(int(pid), signal.SIGKILL)


@contextmanager
def running_hosts(folder):
    hosts = Hosts(folder)
    switch = f"{hosts.prefix}switch"
    if not IP or subprocess.run([IP, "netns", "add", switch], capture_output=True).returncode:
        pytest.skip("needs root and iproute2, to make network namespaces")
    with ExitStack() as stack:
        stack.callback(hosts.ip, f"netns delete {switch}")
        hosts.ip(f"-n {switch} link add bridge0 up type bridge")
        (cache_home() / "compiled").mkdir(exist_ok=True)
        for name, address in ADDRESSES.items():
            space = hosts.prefix + name
            hosts.ip(f"netns add {space}")
            stack.callback(hosts.ip, f"netns delete {space}")
            stack.callback(hosts.kill, name)
            hosts.ip(f"-n {switch} link add {name} up master bridge0 type veth peer name eth0 netns {space}")
            for words in (f"address add {address}/24 dev eth0", "link set eth0 up", "link set lo up"):
                hosts.ip(f"-n {space} {words}")
            (folder / name).mkdir()
            (folder / name / "compiled").symlink_to(cache_home() / "compiled")
        (folder / "local").mkdir()
        names = {"localhost": "127.0.0.1", **ADDRESSES}
        (folder / "hosts").write_text("".join(f"{address} {name}\n" for name, address in names.items()))
        (folder / "enter").write_text(ENTER.format(folder=folder, ip=IP, prefix=hosts.prefix))
        (folder / "enter").chmod(0o755)
        yield hosts
