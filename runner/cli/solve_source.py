"""Reading no more for `solve` than its problem needs."""

from dataclasses import replace
from pathlib import Path

from jobs.instances.source import File
from kernels.files.home import user_path
from kernels.problems import problem_named
from runner.api.request import variant_of


def without_unneeded_site_matrix(source: File, problem: str, out: Path | None) -> File:
    """The distances between sites are part of the digest, so stored results that have them keep them."""
    if not source.sites or source.site_matrix is not None or _needs_it(problem):
        return source
    if out:
        from runner.storage.ownership import stored_manifest

        manifest = stored_manifest(user_path(out))
        for spec in manifest.cases.values() if manifest else ():
            if isinstance(spec.source, File) and spec.source.sites and not _needs_it(spec.name.problem):
                return replace(source, site_matrix=spec.source.site_matrix)
    return replace(source, site_matrix=False)


def _needs_it(problem: str) -> bool:
    return problem_named(variant_of(problem).problem).needs_site_distances
