"""From a source to its instance, by way of the cache. Readers are imported only when it misses."""

from dataclasses import replace
from pathlib import Path

from jobs.errors import InputError
from jobs.instances.cache import cached, content_digest
from jobs.instances.data_folder import find_orlib, find_tsplib
from jobs.instances.fixed_point import Scaled
from jobs.instances.instance import Instance
from jobs.instances.source import File, OrLibrary, RegularGraph, Source, TspLibrary
from kernels.files.home import user_path
from kernels.points.trigonometry import is_native


def load(source: Source, fresh: bool = False, force_matrix: bool = False) -> Instance:
    """The instance, with its distances mapped read-only from the cache: one copy serves a whole node.

    With `fresh` it is computed from the input itself, in memory, and nothing cached is trusted.
    """
    match source:
        case OrLibrary(number, first):
            return _load_file(File(find_orlib(number), first=first, format="orlib"), fresh, force_matrix)
        case TspLibrary(name, decimals):
            return _load_file(
                File(find_tsplib(name), decimals=decimals, format="tsplib"), fresh, force_matrix
            )
        case RegularGraph():
            return _load_generated(source, fresh, force_matrix)
        case File():
            return _load_file(source, fresh, force_matrix)


def _load_generated(source: RegularGraph, fresh: bool, force_matrix: bool) -> Instance:
    name = f"rndkreg-n{source.n}-k{source.degree}-s{source.seed}"

    def build() -> Scaled:
        from jobs.instances.generate import rndkreg_raw

        return Scaled(rndkreg_raw(name, source), decimals=None, force_matrix=force_matrix)

    return cached(name, (source, force_matrix), build, fresh)


def _sidecars(path: Path) -> list[Path]:
    """The files in which a shapefile keeps its index, attributes, coordinate system and encoding."""
    suffixes = (".shx", ".dbf", ".prj", ".cpg") if path.suffix.lower() == ".shp" else ()
    files = (path.with_suffix(spelled) for suffix in suffixes for spelled in (suffix, suffix.upper()))
    return [file for file in files if file.is_file()]


def _load_file(source: File, fresh: bool, force_matrix: bool) -> Instance:
    given = {role: getattr(source, role) for role in ("path", "sites", "site_distances", "weights")}
    paths = {role: user_path(path) for role, path in given.items() if path is not None}
    if isinstance(source.weights, str):  # a column
        del paths["weights"]
    source = replace(source, **paths)  # type: ignore[arg-type]
    paths |= {f"{role}{file.suffix}": file for role, path in paths.items() for file in _sidecars(path)}
    contents = {role: content_digest(path, fresh) for role, path in paths.items()}

    def build() -> Scaled:
        from jobs.instances.formats.file_set import read_files

        raw = read_files(source)
        for role, path in paths.items():
            if content_digest(path, fresh) != contents[role]:
                raise InputError(f"{path}: the file changed while it was being read; try again")
        return Scaled(raw, source.decimals, source.site_matrix is not False, force_matrix)

    # Notes name the files, so their names are part of the key. Their folders are not.
    recipe = vars(source) | {role: (path.name, contents[role]) for role, path in paths.items()}
    name = Path(source.path.name.removesuffix(".gz")).stem
    return cached(name, (recipe, force_matrix, is_native()), build, fresh)
