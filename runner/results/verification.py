"""Checking a campaign's merged results against its instances, taking no stored figure on trust."""

import re
from collections import Counter
from dataclasses import dataclass, field
from functools import cache
from itertools import zip_longest
from pathlib import Path

from jobs.errors import InputError
from jobs.instances import load
from jobs.tasks import PROVER, CaseSpec
from kernels.certificates.certificate import Certificate
from kernels.checker import InvalidProof, check, mps_text
from kernels.model import Case
from kernels.model.objective import evaluate, property2_bound
from runner.results.sheets import runs_csv, summary_csv
from runner.results.tables import case_result, case_results, run_results
from runner.storage import layout
from runner.storage.merged import DamagedResultsError, Merged, open_merged, reading
from runner.storage.rank_rows import RankRows
from runner.storage.records import NOTHING, Run
from runner.storage.state import runs_in, solution_in
from runner.storage.writing import explained, write_text


@dataclass
class Findings:
    faults: list[str] = field(default_factory=list)
    solutions: int = 0
    proved: Counter[str] = field(default_factory=Counter)
    """How many cases are optimal by `property2`, optimal by an `exact` proof, and `infeasible`."""
    open_bounds: int = 0
    """How many cases that are still open have a certificate for their lower bound."""
    on_solvers_word: list[str] = field(default_factory=list)
    """The cases whose certificates cannot be checked to the end in exact arithmetic."""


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
        self._load = cache(load)
        self._property2 = cache(lambda instance, problem: property2_bound(problem, instance.distances))
        self._cases = {key: case for key, spec in self._manifest.cases.items() if (case := self._case(spec))}

    def run(self) -> Findings:
        with reading(self._folder / layout.RESULTS):
            self._state = self._merged.state()
            for origin in self._merged.origins:
                self._check_part(self._merged.part(origin))
            self._check_sheet(layout.RUNS_CSV, runs_csv(run_results(self._manifest, self._state)))
            self._check_sheet(layout.SUMMARY_CSV, summary_csv(case_results(self._manifest, self._state)))
        for key, case in self._cases.items():
            self._check_bound(self._manifest.cases[key], case)
        return self._findings

    def _fault(self, key: int, cause: str) -> None:
        self._findings.faults.append(f"{self._manifest.cases[key].name}: {cause}")

    def _case(self, spec: CaseSpec) -> Case | None:
        instance = self._load(spec.source)
        if instance.digest != spec.digest:
            self._fault(spec.key, "the instance is not the one that the results were computed on")
            return None
        case = spec.case(instance.distances)
        labels = self._manifest.labels(spec, tuple(range(case.distances.sites)))
        if (labels, spec.decimals) != (instance.site_ids, instance.decimals):
            self._fault(spec.key, "the stored site IDs or decimals are not the instance's")
        if spec.property2 not in (None, bound := self._property2(instance, case.problem)):
            self._fault(spec.key, f"the Property 2 bound is {bound}, not {spec.property2}")
        return case

    def _check_part(self, part: RankRows) -> None:
        for row, key in enumerate(part.solutions["case"].tolist()):
            if key in self._cases:
                self._check_solution(key, part, row)
            elif key not in self._manifest.cases:
                raise ValueError("a solution belongs to no case")
        for (run, _), link in zip(runs_in(part), part.runs["solution"].tolist(), strict=True):
            key, method, seed = run.task
            solution = part.solutions[["case", "value"]][link].tolist() if link >= 0 else (key, NOTHING)
            if solution != (key, run.value):
                self._fault(key, f"the value of {method} seed {seed} is not that of its stored solution")
            if run.status == "optimal" and not self._is_optimal(run):
                self._fault(key, f"{method} seed {seed} has status optimal, but no proof of that")
        for key, value in part.bounds[["case", "value"]].tolist():
            if value > (self._state.lower_bound(self._manifest.cases[key]) or 0):
                self._fault(key, f"the lower bound {value} has no certificate")

    def _check_solution(self, key: int, part: RankRows, row: int) -> None:
        claim = solution_in(part, row)
        self._findings.solutions += 1
        try:
            if (value := evaluate(self._cases[key], claim.centers).value) != claim.value:
                self._fault(key, f"a solution stored with value {claim.value} is worth {value}")
        except ValueError as error:
            self._fault(key, f"a stored solution is not valid: {error}")

    def _is_optimal(self, run: Run) -> bool:
        """A prover may have proved another task's solution; a search must have found its own."""
        key = run.task.case
        value = self._state.incumbents[key].value if run.task.method == PROVER else run.value
        return value == self._state.lower_bound(self._manifest.cases[key])

    def _check_bound(self, spec: CaseSpec, case: Case) -> None:
        best, bound = self._state.incumbents.get(spec.key), self._state.lower_bound(spec)
        if best and best.value < (bound or 0):
            self._fault(spec.key, f"a solution of value {best.value} contradicts the lower bound {bound}")
        result = case_result(spec, self._manifest, self._state)
        if proof := result.proof:
            self._findings.proved[proof if result.optimal else "infeasible"] += 1
        if spec.key in self._state.proofs:
            self._findings.open_bounds += not proof
            try:
                self._check_certificate(spec, case)
            except InvalidProof as error:
                self._fault(spec.key, f"the proof fails: {error}")

    def _check_certificate(self, spec: CaseSpec, case: Case) -> None:
        _, stored = self._state.proofs[spec.key]
        with reading(self._folder / layout.RESULTS):
            arrays = stored.arrays()
        certificate = Certificate.from_arrays(arrays)
        if certificate.lower_bound != stored.lower_bound:
            raise InvalidProof(f"it is for the bound {certificate.lower_bound}, not {stored.lower_bound}")
        if not check(case, certificate, self._resolve):
            self._findings.on_solvers_word.append(str(spec.name))
        if self._mps_folder:
            with explained(self._mps_folder):
                self._mps_folder.mkdir(parents=True, exist_ok=True)
            name = re.sub(r"[^\w.~-]", "_", "{}-n{}-p{}-{}".format(*spec.name))
            write_text(self._mps_folder / f"{name}.mps", mps_text(case, certificate))

    def _check_sheet(self, name: str, expected: str) -> None:
        path = self._folder / name
        try:
            lines = path.read_text(encoding="utf-8-sig", errors="replace").splitlines()
        except FileNotFoundError:
            return
        except OSError as error:
            raise InputError(f"{path}: cannot be read: {error.strerror}") from None
        for number, (line, right) in enumerate(zip_longest(lines, expected.splitlines()), 1):
            if line != right:
                self._findings.faults.append(f"{path}, line {number}: does not agree with {layout.RESULTS}")
                return
