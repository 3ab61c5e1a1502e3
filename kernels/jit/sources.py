"""The source files that a compiled function can depend on.

Compiled code holds a copy of each function that it calls and each constant that it reads. It can reach
them through the imports of its module, and through the implementations that an `operation` picks for a
class of state. So it depends on its module and on those of its arguments' classes and, from each module on,
on what that imports from this package and on whatever implements an operation for a class defined there.
"""

import hashlib
import re
from collections import defaultdict
from collections.abc import Iterable
from functools import cache
from importlib.util import resolve_name
from pathlib import Path

from kernels import IMPORTED_AT

_ROOT = Path(__file__).parents[2]
# Parsing the sources in full would add to every start. This errs only by finding too much.
_IMPORT = re.compile(r"^[ \t]*(?:from ([\w.]+) )?import (\((?:#.*\n|[^)#])*\)|(?:\\\n|.)*)", re.MULTILINE)

implementers: defaultdict[str, set[str]] = defaultdict(set)
"""For a module, the modules that implement an operation for one of its classes."""


def digest(modules: Iterable[str]) -> str | None:
    """A digest of the text of these modules and all that they depend on, wherever they are installed.

    It is None if that text does not determine the code: if a module is from outside this package, where a
    constant may be computed at run time, or if its file has changed while this process runs.
    """
    texts: dict[str, str] = {}
    pending = {"kernels.jit", *modules}
    while pending:
        module = pending.pop()
        if (source := _read(module)) is None:
            return None
        texts[module], imports = source
        pending |= (imports | implementers[module]) - texts.keys()
    return hashlib.sha256(repr(sorted(texts.items())).encode()).hexdigest()


def _file(module: str) -> Path:
    path = _ROOT.joinpath(*module.split("."))
    return package if (package := path / "__init__.py").exists() else path.with_suffix(".py")


@cache
def _read(module: str) -> tuple[str, frozenset[str]] | None:
    """The digest of a module's own text, and the modules of this package that it imports."""
    if not _is_ours(module):
        return None
    path = _file(module)
    try:
        text = path.read_text(encoding="utf-8")
        if path.stat().st_ctime > IMPORTED_AT:
            return None
    except OSError:
        return None
    package = module if path.name == "__init__.py" else module.rpartition(".")[0]
    imports: set[str] = set()
    for origin, listed in _IMPORT.findall(text):
        names = re.findall(r"[\w*]+", re.sub(r"#.*|\bas \w+", "", listed))
        if not origin and "kernels" in names:
            imports |= _modules_under("kernels")
        elif origin and _is_ours(origin := resolve_name(origin, package)):
            for name in names:
                imports |= _modules_under(f"{origin}.{name}") or {origin}
    # kernels.files decides where code is stored, and has no part in the code.
    imports = {name for name in imports if not name.startswith("kernels.files")}
    return hashlib.sha256(text.encode()).hexdigest(), frozenset(imports)


def _is_ours(module: str) -> bool:
    return module.partition(".")[0] == "kernels"


@cache
def _modules_under(name: str) -> set[str]:
    """A module, or a package with all the modules that its attributes can reach. Empty for other names."""
    path = _file(name)
    if path.name != "__init__.py":
        return {name} if path.exists() else set()
    files = (file.relative_to(_ROOT).with_suffix("") for file in path.parent.rglob("*.py"))
    return {".".join(file.parts).removesuffix(".__init__") for file in files}
