"""The proofs of `solve --radius` that fewer centers cannot do: a certificate for each p that needs one."""

import json
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal
from pathlib import Path
from typing import Any

import numpy as np

from kernels.certificates.certificate import Certificate, InvalidProof
from kernels.checker import ruled_out
from kernels.files.atomic import replacing
from runner.results.verification import Findings
from runner.storage import layout
from runner.storage.rank_rows import UNREADABLE
from runner.storage.writing import explained


def write_fewer(folder: Path, proofs: Mapping[int, Certificate]) -> None:
    arrays: dict[str, Any] = {
        f"{p}/{name}": array for p, proof in proofs.items() for name, array in proof.to_arrays().items()
    }
    with explained(path := folder / layout.FEWER), replacing(path) as temporary, temporary.open("wb") as file:
        np.savez_compressed(file, **arrays)


def verify_fewer(folder: Path, findings: Findings) -> str | None:
    """Check what a `result.json` that agrees with the record says about a radius, and say what was found."""
    answer, path = folder / layout.RESULT_JSON, folder / layout.FEWER
    stated = json.loads(answer.read_text("utf-8-sig")) if answer.exists() else {}
    if "radius" not in stated and "least_p" not in stated:
        return None
    spec, instance, best, _ = findings.record[0]
    try:
        case, least_p = spec.case(instance), stated["least_p"]
        radius = min(instance.cost_from_units(Decimal(repr(stated["radius"]))), case.unserved - 1)
        if best.value > radius or least_p > case.p:
            raise InvalidProof("the stored solution does not fit them")
        if not path.exists():  # Not every version wrote it.
            return f"There is no {layout.FEWER}, so it is not checked that fewer centers cannot do"
        unproved = set(range(max(case.problem.least_p, len(case.fixed)), least_p))
        for p, certificate in _read(path).items():
            if p in unproved:
                unproved -= set(ruled_out(replace(case, p=p), radius, certificate))
        if unproved:
            raise InvalidProof(f"nothing rules out p = {min(unproved)}")
    except (*UNREADABLE, ArithmeticError) as error:
        findings.faults.append(f"{path}: does not prove `radius` and `least_p` of {answer.name}: {error}")
        return None
    return f"No p below {least_p} keeps every client within {stated['radius']:.15g}"


def _read(path: Path) -> dict[int, Certificate]:
    """The largest p comes first, as its proof may rule out the others."""
    arrays: dict[int, dict[str, Any]] = defaultdict(dict)
    with np.load(path) as stored:
        for key, array in stored.items():
            p, name = key.split("/")
            arrays[int(p)][name] = array
    return {p: Certificate.from_arrays(arrays[p]) for p in sorted(arrays, reverse=True)}
