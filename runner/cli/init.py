"""`init DIR`. The folders in `runner/starter` are links to those at the top of the repository."""

import shlex
import sys
from argparse import Namespace
from pathlib import Path

from jobs.errors import InputError
from jobs.program import program_name
from runner.console.exit_status import DONE, complain
from runner.console.wording import count

_STARTER = Path(__file__).parents[1] / "starter"


def main(options: Namespace) -> int:
    """A file that is there already is never touched."""
    written = 0
    for name, content in _starter_files().items():
        path = options.folder / name
        try:
            if not path.exists():
                path.parent.mkdir(parents=True, exist_ok=True)
                with path.open("xb") as file:
                    file.write(content)
                written += 1
            elif path.read_bytes() != content:
                complain(f"{path} differs from pcenter's own, and is kept as it is", "note")
        except OSError as error:
            raise InputError(f"{path}: cannot be written: {error.strerror}") from None
    print(
        f"Wrote {count(written, 'file')} into {options.folder}. Try these:\n"
        f"  cd {shlex.quote(str(options.folder))}\n"
        f"  {program_name()} solve examples/villages.csv -p 4\n"
        f"  mpirun -n 4 {program_name()} run configs/quickstart.yaml\n"
        "  sbatch slurm/large.sh    # with your cluster's settings in slurm/site.sh"
    )
    return DONE


def _starter_files() -> dict[str, bytes]:
    paths = sorted(path for folder in _STARTER.iterdir() for path in folder.rglob("*.*") if path.is_file())
    files = {path.relative_to(_STARTER).as_posix(): path.read_bytes() for path in paths}
    programs = shlex.quote(str(Path(sys.executable).parent))
    files["slurm/site.sh"] += (
        "\n# The Python that has pcenter, so that a job finds it from any shell.\n"
        f"python -c 'import pcenter.__main__' 2>/dev/null || export PATH={programs}:$PATH\n"
    ).encode()
    return files
