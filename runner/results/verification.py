"""Checking a campaign's merged results against its inputs, taking no stored figure and no cache on trust."""

import csv
import re
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from itertools import zip_longest
from pathlib import Path

from jobs.errors import InputError
from jobs.instances.instance import Instance
from jobs.plan import ChangedInstanceError, instance_of, published_for
from jobs.reference.published import published_values
from jobs.tasks import CaseSpec
from kernels.certificates.certificate import Certificate, InvalidProof, UncheckedClaim
from kernels.certificates.frontier import proved_bound
from kernels.certificates.piece import Piece
from kernels.checker import check, mps_text
from kernels.model import Case, Solution
from kernels.model.objective import property2_bound
from runner.results.checking import check_certificate, check_solution, check_stored_piece
from runner.results.run_checks import differs_from_rank_file, run_faults
from runner.results.sheets import runs_csv, summary_csv
from runner.results.tables import CaseResult, case_result, case_results, run_results
from runner.storage import layout
from runner.storage.merged import DamagedResultsError, Merged, open_merged, reading
from runner.storage.rank_rows import UNREADABLE, RankRows
from runner.storage.state import solution_in
from runner.storage.writing import explained, write_text
from runner.system.machine import usable_cores


@dataclass
class Findings:
    faults: list[str] = field(default_factory=list)
    solutions: int = 0
    proved: Counter[str] = field(default_factory=Counter)
    """How many cases are optimal by `property2`, optimal by an `exact` proof, and `infeasible`."""
    open_bounds: int = 0
    """How many cases that are still open have a certificate for their lower bound."""
    pieces: int = 0
    record: list[tuple[CaseSpec, Instance, Solution, CaseResult]] = field(default_factory=list)
    """Each case that has a solution."""


def verify(folder: Path, resolve: bool = False, mps_folder: Path | None = None) -> Findings:
    """Raises `InputError` if there are no results, or if an instance cannot be read."""
    try:
        with open_merged(folder) as merged:
            return _Verifier(folder, merged, resolve, mps_folder).run()
    except DamagedResultsError as error:
        return Findings([str(error)])


class _Verifier:
    def __init__(self, folder: Path, merged: Merged, resolve: bool, mps_folder: Path | None) -> None:
        self._folder, self._merged, self._resolve, self._mps_folder = folder, merged, resolve, mps_folder
        self._manifest = merged.manifest
        self._findings = Findings()
        self._instances: dict[str, Instance] = {}
        self._property2: dict[tuple[str, str], int] = {}
        self._cases = {key: case for key, spec in self._manifest.cases.items() if (case := self._case(spec))}

    def run(self) -> Findings:
        with reading(self._folder / layout.RESULTS):
            self._state = self._merged.state()
            for origin in self._merged.origins:
                self._check_rows(self._merged.rows_of(origin))
            stored_runs = {origin: self._merged.extent(origin)[0] for origin in self._merged.origins}
            if missing := self._manifest.missing_runs(stored_runs):
                self._findings.faults.append(missing)
            for key, case in self._cases.items():
                self._check_bound(self._manifest.cases[key], case)
            self._check_sheet(layout.RUNS_CSV, runs_csv(list(run_results(self._manifest, self._state))))
            self._check_sheet(layout.SUMMARY_CSV, summary_csv(case_results(self._manifest, self._state)))
        return self._findings

    def _fault(self, key: int, cause: object) -> None:
        self._findings.faults.append(f"{self._manifest.cases[key].name}: {cause}")

    def _case(self, spec: CaseSpec) -> Case | None:
        try:
            instance = self._instances.get(spec.digest) or instance_of(spec, fresh=True)
        except ChangedInstanceError as error:
            self._fault(spec.key, error)
            return None
        self._instances[spec.digest], case = instance, spec.case(instance)
        labels = self._manifest.labels(spec, tuple(range(case.distances.sites)))
        stored = labels, spec.decimals, spec.unserved
        if stored != (tuple(instance.site_ids), instance.cost_decimals, case.unserved):
            self._fault(spec.key, "the stored site IDs or decimals are not the instance's")
        if (kind := (spec.digest, spec.name.problem)) not in self._property2:
            self._property2[kind] = property2_bound(case.problem, case.distances, case.weights)
        if spec.property2 not in (None, self._property2[kind]):
            self._fault(spec.key, f"the Property 2 bound is {self._property2[kind]}, not {spec.property2}")
        if spec.published is not None:  # a later release may know a better value, so any listed one will do
            listed = published_values(instance.name, case.distances.clients, case.p, spec.name.problem)
            if published_for(instance, case) is None or spec.published not in map(
                instance.from_units, listed
            ):
                self._fault(spec.key, f"{instance.to_units(spec.published)} is not a published value")
        return case

    def _check_rows(self, rows: RankRows) -> None:
        for row, key in enumerate(rows.solutions["case"].tolist()):
            if key not in self._manifest.cases:
                raise ValueError("a solution belongs to no case")
            if key in self._cases:
                self._findings.solutions += 1
                try:
                    check_solution(solution_in(rows, row), self._cases[key])
                except InvalidProof as error:
                    self._fault(key, error)
        for key, cause in run_faults(rows, self._manifest, self._state):
            self._fault(key, cause)
        for key, value in rows.bounds[["case", "value"]].tolist():
            if value > (self._state.lower_bound(self._manifest.cases[key]) or 0):
                self._fault(key, f"the lower bound {value} has no certificate, or a piece of it is missing")
        if table := differs_from_rank_file(rows, self._folder):
            path = rows.origin.path(self._folder)
            self._findings.faults.append(f"{path}: its {table} do not agree with {layout.RESULTS}")

    def _check_bound(self, spec: CaseSpec, case: Case) -> None:
        best, bound = self._state.incumbents.get(spec.key), self._state.lower_bound(spec)
        if best and best.value < (bound or 0):
            self._fault(spec.key, f"a solution of value {best.value} contradicts the lower bound {bound}")
        for check_proof in (self._check_certificate, self._check_pieces):
            try:
                check_proof(spec, case)
            except UNREADABLE as error:
                self._fault(spec.key, f"the proof fails: {error}")
        result = case_result(spec, self._manifest, self._state)
        if result.proof:
            self._findings.proved[result.proof if result.optimal else "infeasible"] += 1
        else:
            self._findings.open_bounds += bool(self._state.certificates.get(spec.key))
        if best:
            self._findings.record.append((spec, self._instances[spec.digest], best, result))

    def _check_certificate(self, spec: CaseSpec, case: Case) -> None:
        for stored in self._state.certificates.get(spec.key, [])[-1:]:
            arrays = stored.arrays()
            self._export(spec, lambda: mps_text(case, Certificate.from_arrays(arrays)))  # noqa: B023
            try:
                check_certificate(stored, arrays, case)
            except UncheckedClaim:
                self._state.unchecked[spec.key] = self._state.certificates.pop(spec.key)[-1].lower_bound
                if self._resolve:
                    check(case, Certificate.from_arrays(arrays), resolve=True)
                agrees = ", though HiGHS agrees with it" if self._resolve else ""
                self._fault(spec.key, f"its bound is an unchecked claim{agrees}; run it again to prove it")

    def _check_pieces(self, spec: CaseSpec, case: Case) -> None:
        """Each thread holds one piece at a time."""
        if not (pieces := self._merged.used_pieces(spec.key)) and spec.key not in self._state.pieces:
            return
        with ThreadPoolExecutor(usable_cores()) as threads:
            checks = threads.map(lambda piece: check_stored_piece(piece.arrays(), case), pieces)
            self._findings.pieces += len(list(checks))
        frontier, summaries = self._state.frontier(spec.key), [piece.summary for piece in pieces]
        if frontier.lower_bound is not None:
            if proved_bound(summaries) != frontier.lower_bound:
                raise InvalidProof("its pieces are for another bound")
            self._export(spec, lambda: mps_text(case, (Piece.from_arrays(one.arrays()) for one in pieces)))
        elif Counter(summaries) != Counter(frontier.pieces):
            raise InvalidProof("a piece is missing, repeated or foreign")

    def _export(self, spec: CaseSpec, model: Callable[[], str]) -> None:
        if self._mps_folder:
            with explained(self._mps_folder):
                self._mps_folder.mkdir(parents=True, exist_ok=True)
            name = re.sub(r"[^\w.~-]", "_", "{}-n{}-p{}-{}".format(*spec.name))
            write_text(self._mps_folder / f"{name}.mps", model())

    def _check_sheet(self, name: str, expected: str) -> None:
        path = self._folder / name
        try:
            lines = path.read_text(encoding="utf-8-sig", errors="replace").splitlines()
        except FileNotFoundError:
            return
        except OSError as error:
            raise InputError(f"{path}: cannot be read: {error.strerror}") from None
        # Format 1 has none of the optional last columns.
        width = len(lines[0].split(",")) if lines and self._merged.version == 1 else None
        pairs = zip_longest(csv.reader(lines), csv.reader(expected.splitlines()))
        for number, (row, right) in enumerate(pairs, 1):
            if (row or []) != (right or [])[:width]:
                self._findings.faults.append(f"{path}, line {number}: does not agree with {layout.RESULTS}")
                return
