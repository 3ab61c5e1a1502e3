"""Solve one `pcp` case with spopt and CBC, and print it as JSON. `spopt_peer` runs this in spopt's Python."""

import json
import sys
import time

import numpy as np
import pulp
from spopt.locate import PCenter


def main(path: str) -> None:
    case = np.load(path)
    matrix, fixed = case["matrix"], case["fixed"]
    predefined = np.isin(np.arange(matrix.shape[1]), fixed).astype(int) if len(fixed) else None
    began = time.perf_counter()
    model = PCenter.from_cost_matrix(matrix, int(case["p"]), predefined_facilities_arr=predefined)
    model.solve(pulp.PULP_CBC_CMD(msg=False), results=False)
    seconds = time.perf_counter() - began
    centers = [site for site, variable in enumerate(model.fac_vars) if variable.value() > 0.5]
    print(json.dumps({"value": model.problem.objective.value(), "centers": centers, "seconds": seconds}))


if __name__ == "__main__":
    main(sys.argv[1])
