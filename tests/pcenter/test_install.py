"""The package as a user installs it: away from the checkout, with the dependencies that are already here."""

import json
import shutil
import site
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import pytest

from tests.commands import ROOT, TIMEOUT, environment, launcher, rows

OFFLINE = ("--quiet", "--no-index", "--no-deps", "--no-build-isolation", "--disable-pip-version-check")
CONFIG = """
instances: [{file: villages.csv, sites: stations.csv, p: 3}]
variants: [pncp]
proof: exact
"""


def call(*command, cwd):
    variables = {
        name: value for name, value in environment().items() if not name.startswith(("PYTHONP", "GIT_"))
    }
    for library in Path(sys.prefix, "lib").glob(
        "libmpi.so.*"
    ):  # of the MPICH wheel, in the outer environment
        variables.setdefault("MPI4PY_LIBMPI", str(library))
    done = subprocess.run(command, cwd=cwd, env=variables, capture_output=True, text=True, timeout=TIMEOUT)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture
def source(tmp_path):
    """A copy of the tree, since a build litters the folder that it runs in."""
    litter = (".venv", ".git", ".*_cache", ".hypothesis", "__pycache__", "build", "*.egg-info", "outputs")
    return Path(shutil.copytree(ROOT, tmp_path / "source", ignore=shutil.ignore_patterns(*litter)))


def as_wheel(source):
    call(sys.executable, "-m", "pip", "wheel", *OFFLINE, "--wheel-dir", "dist", ".", cwd=source)
    [wheel] = (source / "dist").iterdir()
    return wheel


def as_git_url(source):
    git = ("git", "-c", "user.name=test", "-c", "user.email=test@example.org", "-c", "commit.gpgsign=false")
    for step in (["init"], ["add", "."], ["commit", "--message", "Import"]):
        call(*git, *step, cwd=source)
    return f"git+{source.as_uri()}"


@pytest.mark.parametrize("package", [as_wheel, as_git_url])
def test_the_installed_package_solves_the_example_and_runs_a_campaign(package, source, tmp_path):
    home = tmp_path / "env"
    venv.create(home, symlinks=True)
    libraries = Path(sysconfig.get_path("purelib", "venv", {"base": home}))
    # A folder named in a .pth file has its own .pth files ignored, so an editable checkout stays out of view.
    (libraries / "dependencies.pth").write_text("\n".join(site.getsitepackages()))
    python, pcenter = home / "bin" / "python", home / "bin" / "pcenter"
    call(python, "-m", "pip", "install", *OFFLINE, "--ignore-installed", package(source), cwd=tmp_path)
    shutil.rmtree(source)
    call(pcenter, "init", "study", cwd=tmp_path)
    assert (tmp_path / "study/configs/papers/2023-table1.yaml").exists()
    assert str(home / "bin") in (tmp_path / "study/slurm/site.sh").read_text()
    work = tmp_path / "study" / "examples"

    places = (
        "import jobs, kernels, runner; print(jobs.__file__, kernels.__file__, runner.__file__, sep='\\n')"
    )
    assert {Path(line).parents[1] for line in call(python, "-c", places, cwd=work).splitlines()} == {
        libraries
    }
    assert (libraries / "runner" / "py.typed").exists()

    flags = ("--sites", "stations.csv", "-p", "3", "--time-limit", "60", "--json", "--out", "solved")
    answer = json.loads(call(pcenter, "solve", "villages.csv", *flags, cwd=work))
    assert answer["proof"] == "exact"
    assert answer["centers"][0] in (work / "solved" / "report.html").read_text()

    (work / "plan.yaml").write_text(CONFIG)
    assert "on 2 ranks" in call(*launcher(2), pcenter, "run", "plan.yaml", cwd=work)
    [case] = rows(work / "outputs" / "plan" / "summary.csv")
    assert (float(case["value"]), case["proof"]) == (answer["value"], "exact")
