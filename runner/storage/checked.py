"""A note, in the cache, of the stored claims that this user's processes have already checked.

It spares `status`, `load` and a resume from checking a long proof again. A claim is known by a digest of all
its content, so one that has been changed in any way is checked anew. `verify` never looks here.
"""

import hashlib
from collections.abc import Mapping
from contextlib import suppress
from functools import cached_property
from typing import Any

import numpy as np

from jobs.tasks import CaseSpec
from kernels.files.cache_home import cache_home

_DIGEST_BYTES = 16


class CheckedClaims:
    """Those of one case. A claim is a set of named integer arrays."""

    def __init__(self, spec: CaseSpec) -> None:
        self._case = repr((spec.digest, spec.name.problem, spec.name.p, spec.fixed)).encode()
        self._path = cache_home() / "checked" / hashlib.sha256(self._case).hexdigest()[:32]

    def __contains__(self, claim: Mapping[str, Any]) -> bool:
        return self._digest(claim) in self._known

    def add(self, claim: Mapping[str, Any]) -> None:
        with suppress(OSError):
            self._path.parent.mkdir(exist_ok=True)
            with self._path.open("ab") as file:
                file.write(self._digest(claim) + b"\n")

    @cached_property
    def _known(self) -> set[bytes]:
        try:
            return set(self._path.read_bytes().split())
        except OSError:
            return set()

    def _digest(self, claim: Mapping[str, Any]) -> bytes:
        digest = hashlib.sha256(self._case)
        for name in sorted(claim):
            array = np.ascontiguousarray(claim[name])
            digest.update(repr((name, array.dtype.str, array.shape)).encode())
            digest.update(array.data)
        return digest.digest()[:_DIGEST_BYTES].hex().encode()
