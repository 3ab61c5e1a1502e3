"""`import pcenter`, `python -m pcenter` and `init`, from the checkout."""

import pytest

import pcenter
import runner
from tests.commands import ROOT, run

PCENTER = ("-m", "pcenter")


def test_pcenter_has_the_public_names_of_runner_and_no_others():
    assert dir(pcenter) == sorted(runner.__all__)
    assert all(getattr(pcenter, name) is getattr(runner, name) for name in [*runner.__all__, "__version__"])
    assert not hasattr(pcenter, "cli")


def test_importing_it_loads_no_numerical_library():
    assert run(program=("-c", "import pcenter, sys; print('numpy' in sys.modules)")).stdout == "False\n"


@pytest.mark.parametrize("module", ["pcenter", "runner"])
def test_help_and_advice_show_the_command_as_it_was_typed(module, tmp_path):
    assert f" -m {module} run [-h]" in run("run", "--help", program=("-m", module)).stdout
    done = run("solve", "pmed1", program=("-m", module), env={"PCENTER_DATA": str(tmp_path)}, status=2)
    assert f" -m {module} fetch orlib`" in done.stderr


@pytest.mark.parametrize("file", ["runner.py", "jobs.py", "kernels/__init__.py"])
def test_a_local_module_with_one_of_our_names_is_named_and_not_run(file, tmp_path):
    (tmp_path / file).parent.mkdir(exist_ok=True)
    (tmp_path / file).write_text("raise SystemExit(9)")
    message = f"{tmp_path / file.removesuffix('/__init__.py')} hides pcenter's own package"
    for module in ["pcenter"] if file == "runner.py" else ["pcenter", "runner"]:
        [line] = run("--help", program=("-m", module), cwd=tmp_path, status=2).stderr.splitlines()
        assert line.startswith(f"error: {message}") and "rename it" in line
        assert message in run(program=("-c", f"from {module} import solve"), cwd=tmp_path, status=1).stderr


def test_init_copies_the_starter_files_and_keeps_the_users_edits(tmp_path):
    run("init", tmp_path, program=PCENTER)
    for folder in ("configs", "slurm", "examples"):
        for original in (ROOT / folder).rglob("*.*"):
            assert (tmp_path / original.relative_to(ROOT)).read_bytes().startswith(original.read_bytes())
    (tmp_path / "slurm" / "site.sh").write_text("mine")
    (tmp_path / "configs" / "large.yaml").unlink()
    again = run("init", tmp_path, program=PCENTER)
    assert "Wrote 1 file " in again.stdout and "site.sh differs" in again.stderr
    assert (tmp_path / "slurm" / "site.sh").read_text() == "mine"
    assert "cannot be written" in run("init", tmp_path / "slurm" / "site.sh", status=2).stderr
