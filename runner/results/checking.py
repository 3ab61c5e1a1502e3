"""No stored value or bound is believed before it has been checked against its instance."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cached_property, partial
from typing import Any, Protocol

from jobs.errors import InputError
from jobs.instances.instance import Instance
from jobs.plan import instance_of
from jobs.tasks import CaseSpec
from kernels.certificates.certificate import InvalidProof
from kernels.model import Case, Solution
from kernels.model.objective import evaluate, property2_bound
from runner.storage.checked import CheckedClaims
from runner.storage.manifest import Manifest
from runner.storage.rank_rows import UNREADABLE, StoredCertificate, StoredPiece
from runner.storage.state import StoredState
from runner.system.limits import memory_shortage


class _Stored(Protocol):
    manifest: Manifest

    def state(self) -> StoredState: ...


def checked_state(stored: _Stored, instances: Mapping[str, Instance] | None = None) -> StoredState:
    """The state of a folder or of a merge. `instances` are those at hand, by digest."""
    return check_state(stored.state(), stored.manifest, instances)


def check_state(
    state: StoredState, manifest: Manifest, instances: Mapping[str, Instance] | None = None
) -> StoredState:
    """Take out of `state` and `manifest` all that fails its check, with a line in `state.warnings`."""
    loaded: dict[str, Instance | InputError] = dict(instances or {})
    for key, spec in manifest.cases.items():
        manifest.cases[key] = _CaseCheck(spec, state, loaded).run()
    state.warnings = list(dict.fromkeys(state.warnings))
    return state


def check_certificate(stored: StoredCertificate, arrays: Mapping[str, Any], case: Case) -> None:
    """Raises `InvalidProof` unless the arrays prove the bound that they are stored under."""
    from kernels.certificates.certificate import Certificate
    from kernels.checker import check

    certificate = Certificate.from_arrays(arrays)
    if certificate.lower_bound != stored.lower_bound:
        raise InvalidProof(f"it is for the bound {certificate.lower_bound}, not {stored.lower_bound}")
    check(case, certificate)


def check_stored_piece(arrays: Mapping[str, Any], case: Case) -> None:
    from kernels.certificates.piece import Piece
    from kernels.checker import check_piece

    check_piece(case, Piece.from_arrays(arrays))


def check_solution(claim: Solution, case: Case) -> None:
    try:
        value = evaluate(case, claim.centers).value
    except ValueError as error:
        raise InvalidProof(f"a stored solution is not valid: {error}") from None
    if value != claim.value:
        raise InvalidProof(f"a solution stored with value {claim.value} is worth {value}")


class _CaseCheck:
    def __init__(self, spec: CaseSpec, state: StoredState, loaded: dict[str, Instance | InputError]) -> None:
        self._spec, self._state, self._loaded = spec, state, loaded
        self._checked = CheckedClaims(spec)

    def run(self) -> CaseSpec:
        state, key = self._state, self._spec.key
        if self._spec.property2 is not None:
            self._holds({"property2": self._spec.property2}, self._check_property2, "bound")
        if best := state.incumbents.get(key):
            claim = {"value": best.value, "centers": best.centers}
            if not self._holds(claim, partial(check_solution, best), "solution"):
                del state.incumbents[key]
        certificates = state.certificates.get(key, [])
        while certificates and not self._certificate_holds(certificates[-1]):
            certificates.pop()
        if key in state.pieces:
            state.keep_pieces(key, list(filter(self._piece_holds, state.pieces[key])))
        return self._spec

    def _check_property2(self, case: Case) -> None:
        stored, bound = self._spec.property2, property2_bound(case.problem, case.distances, case.weights)
        if stored != bound:
            self._spec = replace(self._spec, property2=bound)
            raise InvalidProof(f"the Property 2 bound is {bound}, not {stored}")

    def _certificate_holds(self, stored: StoredCertificate) -> bool:
        try:
            arrays = stored.arrays()
            if (self._spec.key, stored.lower_bound) not in self._state.bounds:
                raise InvalidProof(f"no rank reported the bound {stored.lower_bound}")
            if is_solvers_word(arrays):
                self._state.unchecked.setdefault(self._spec.key, stored.lower_bound)
                return False
        except UNREADABLE as error:
            return self._refuse("proof", error)
        claim = {**arrays, "stored_under": stored.lower_bound}
        return self._holds(claim, partial(check_certificate, stored, arrays), "proof")

    def _piece_holds(self, piece: StoredPiece) -> bool:
        try:
            arrays = piece.arrays()
        except UNREADABLE as error:
            return self._refuse("piece of a proof", error)
        return self._holds(arrays, partial(check_stored_piece, arrays), "piece of a proof")

    def _holds(self, claim: Mapping[str, Any], check: Callable[[Case], None], what: str) -> bool:
        """Without the instance, as in a folder copied from a cluster, a claim stands with a warning."""
        if claim in self._checked or not self._case:
            return True
        try:
            check(self._case)
        except InvalidProof as error:
            return self._refuse(what, error)
        self._checked.add(claim)
        return True

    def _refuse(self, what: str, cause: Exception) -> bool:
        if not isinstance(cause, InvalidProof) and (shortage := memory_shortage()):
            raise InputError(f"{self._spec.name}: a stored {what} cannot be read: {shortage}")
        self._state.warnings.append(f"{self._spec.name}: a stored {what} is set aside: {cause}")
        return False

    @cached_property
    def _case(self) -> Case | None:
        spec = self._spec
        if spec.digest not in self._loaded:
            try:
                self._loaded[spec.digest] = instance_of(spec)
            except InputError as error:
                self._loaded[spec.digest] = error
        if isinstance(instance := self._loaded[spec.digest], InputError):
            self._state.warnings.append(f"stored results are shown without being checked again: {instance}")
            return None
        return spec.case(instance)


def is_solvers_word(arrays: Mapping[str, Any]) -> bool:
    """Whether this is a format 1 certificate of the kind `mip`, which no checker can follow to its end."""
    return list(arrays.get("header", ()))[::2] == [1, 2]
