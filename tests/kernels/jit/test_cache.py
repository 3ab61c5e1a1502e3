"""The compile cache, on a copy of the package with a few small kernels added."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import kernels

MODULES = {
    "constant": "STEP = 1",
    "unrelated": "OTHER = 1",
    "callee": """
from kernels.jit import inlined
from kernels.sample.constant import (  # a comment (in brackets)
    STEP,
)
@inlined
def step(x):
    return x + STEP
""",
    "caller": """
from kernels.jit import kernel, operation
from . import callee
@operation
def bonus(state):
    raise NotImplementedError
@kernel
def total(state):
    return callee.step(state.x) + bonus(state)
""",
    "state": """
from typing import NamedTuple
class State(NamedTuple):
    x: int
""",
    "implementation": """
from kernels.jit import implements
from kernels.sample.caller import bonus
from kernels.sample.state import State
@implements(bonus, State)
def _bonus(state):
    return 10
""",
}
SCRIPT = """
{before}
import json
from kernels.files.compile_lock import compiling_once
from kernels.sample import unrelated, {implementation}
from kernels.sample.caller import total
from kernels.sample.state import State
{after}
with compiling_once("sample"):
    print(json.dumps([total(State(100)), "loaded" if total.stats.cache_hits else "compiled"]))
"""


class Copy:
    def __init__(self, folder):
        self.root, self.cache = folder / "install", folder / "cache"

    def edit(self, module, old, new):
        path = self.root / "kernels" / "sample" / f"{module}.py"
        path.write_text(path.read_text().replace(old, new))

    def start(self, before="", after="", implementation="implementation", **environment):
        script = SCRIPT.format(before=before, after=after, implementation=implementation)
        environment |= {"PCENTER_CACHE": str(self.cache), "PYTHONPATH": str(self.root)}
        command = [sys.executable, "-B", "-c", script]
        return subprocess.Popen(command, cwd=self.root, env=os.environ | environment, stdout=subprocess.PIPE)

    def run(self, **options):
        return json.loads(self.start(**options).communicate(timeout=120)[0])


@pytest.fixture(scope="module")
def warm(tmp_path_factory):
    copy = Copy(tmp_path_factory.mktemp("warm"))
    source = Path(kernels.__file__).parent
    shutil.copytree(source, copy.root / "kernels", ignore=shutil.ignore_patterns("__pycache__"))
    (copy.root / "kernels" / "sample").mkdir()
    for name, text in {"__init__": "", **MODULES}.items():
        (copy.root / "kernels" / "sample" / f"{name}.py").write_text(text)
    assert copy.run() == [111, "compiled"]
    return copy


@pytest.fixture
def copy(warm, tmp_path):
    shutil.copytree(warm.root.parent, tmp_path, dirs_exist_ok=True)
    return Copy(tmp_path)


def test_another_install_with_an_unrelated_change_shares_the_entry(copy):
    copy.edit("unrelated", "1", "2")
    assert copy.run() == [111, "loaded"]


@pytest.mark.parametrize(
    ("module", "old", "new", "value"),
    [
        ("constant", "1", "2", 112),
        ("callee", "x + STEP", "x - STEP", 109),
        ("implementation", "10", "20", 121),
    ],
)
def test_a_change_to_what_a_kernel_uses_recompiles_it(copy, module, old, new, value):
    copy.edit(module, old, new)
    assert copy.run() == [value, "compiled"]


def test_code_is_not_stored_under_a_source_that_changed_after_its_import(copy):
    assert copy.run(after="open('kernels/sample/constant.py', 'w').write('STEP = 5')")[0] == 111
    assert copy.run() == [115, "compiled"]


def test_an_implementation_from_outside_the_package_is_never_stale(copy):
    (copy.root / "outside.py").write_text(
        "import os\nBONUS = int(os.environ['BONUS'])" + MODULES["implementation"].replace("10", "BONUS")
    )
    for bonus in (30, 40):
        assert copy.run(after="import outside", implementation="state", BONUS=str(bonus))[0] == 101 + bonus


def test_a_zeroed_block_is_noticed_and_the_entry_made_again(copy):
    (entry,) = copy.cache.glob("compiled/*/*.total-*")
    content = bytearray(entry.read_bytes())
    code = content.index(b"\x7fELF") + 64
    content[code : code + 256] = bytes(256)
    entry.write_bytes(content)
    assert copy.run() == [111, "compiled"]
    assert copy.run() == [111, "loaded"]


def test_on_a_second_type_of_cpu_one_process_compiles_for_all(copy):
    processes = [copy.start(NUMBA_CPU_NAME="generic") for _ in range(3)]
    outcomes = sorted(json.loads(process.communicate(timeout=120)[0])[1] for process in processes)
    assert outcomes == ["compiled", "loaded", "loaded"]


def test_kernels_run_on_a_numba_whose_internals_have_moved(copy):
    before = """
import sys, numba.core.cpu, numba.core.compiler
del numba.core.compiler.CompileResult._rebuild, numba.core.compiler.CompileResult._reduce
sys.modules["kernels.jit.deferred"] = None
options = sys.modules["numba.core.cpu"] = type(sys)("cpu")
vars(options).update(vars(numba.core.cpu))
del options.CPUTargetOptions
"""
    after = "from kernels.jit import internals; assert internals.part_options() == {}"
    assert copy.run(before=before, after=after) == [111, "compiled"]
