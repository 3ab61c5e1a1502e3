"""`solve` and `evaluate`."""

import signal
import warnings
from collections import Counter
from collections.abc import Callable

from numpy.typing import ArrayLike

from jobs.errors import InputError
from jobs.instances import make_case
from jobs.instances.instance import Instance
from jobs.tasks import Proof
from runner.api.radius import find_cover
from runner.api.reading import Input, Weights, as_instance
from runner.api.request import Ids, id_list, solve_plan, variant_of, with_parameters, worker_count
from runner.api.result import Evaluation, Progress, Result, evaluation_of
from runner.system.signals import Signals


def solve(
    instance: Input,
    p: int | None = None,
    problem: str = "pncp",
    *,
    alpha: int | None = None,
    backups: int | None = None,
    count_centers: bool | None = None,
    weights: Weights | None = None,
    radius: float | str | None = None,
    method: str | None = None,
    time_limit: float | str | None = None,
    max_iterations: int | None = None,
    seed: int = 0,
    proof: Proof | None = None,
    target: float | str | None = None,
    fixed: Ids | None = None,
    start: Ids | None = None,
    site_distances: ArrayLike | None = None,
    decimals: int | None = None,
    workers: int | str = 1,
    progress: Callable[[Progress], bool | None] | None = None,
) -> Result:
    """Choose `p` centers so that the largest client cost is least, and try to prove that it is.

    Ctrl-C ends the work and returns the best so far, with the status `interrupted`.

    Args:
        instance: What `read` returned, a path, or a client-by-site matrix with `inf` for no route.
            The IDs of a matrix are its row and column indices, from 0.
        p: The number of centers, fixed ones included. Default: what the file states.
        problem: `pcp`, `pncp`, `pscp`, `closest` or `neighbour`.
        alpha: For `closest` and `neighbour`: how many centers each client relies on. Default: 2.
        backups: For `pncp`: how many failed centers a client finds before one that works. Default: 1.
        count_centers: For `neighbour`: a place that is itself a center still counts as a client.
        weights: What each client's cost is multiplied by: a column, a file, an array in the clients' order,
            or a mapping from their IDs. A client of weight 0 does not count.
        radius: In place of `p`: find the fewest centers that keep every client's cost within this. The
            result then has `least_p`, below which no p is enough.
        method: `weighted` (the default), `fast`, `filtered` or `simple`.
        time_limit: Seconds for search and proof together, or text such as `5m`. Default: 10.
        max_iterations: A budget under which a seed always gives the same result. With it there is no
            time limit by default, and no exact proof.
        seed: Of the search.
        proof: `exact` (the default), `property2` for that bound alone, or `none`.
        target: Stop at this value, or at the `published` one.
        fixed: The IDs of sites that must be centers.
        start: The IDs of `p` centers to start from.
        site_distances: Site-by-site distances, which `pncp` needs if the clients are not the sites.
        decimals: Round distances to this many decimals. Default: as many as fit.
        workers: How many processes may work, or `auto` for every core that this one may use. The others
            start once the work has lasted a second. With `max_iterations` there is only one.
        progress: Called a few times a second, and at the end. If it returns True, the work ends as on Ctrl-C.

    Returns:
        The best centers with their value, a lower bound, and the proof if the two meet.

    Example:
        `solve("villages.csv", 4, "pncp", fixed=["North"], progress=lambda now: now.gap < 0.01).centers`

    Raises:
        InputError: If an argument or the input is wrong.
    """
    instance = as_instance(instance, site_distances, decimals, weights)
    problem, cover = with_parameters(problem, alpha=alpha, backups=backups, count_centers=count_centers), None
    if radius is not None:
        clashing = {"p": p, "start": start, "max_iterations": max_iterations}
        fixed = id_list(fixed)
        cover = find_cover(instance, problem, radius, fixed, time_limit, seed, clashing)
        p, start = len(cover.centers), cover.centers
    plan = solve_plan(
        instance,
        None,
        [p],
        problem,
        method=method,
        time_limit=time_limit,
        max_iterations=max_iterations,
        seed=seed,
        proof=proof,
        target=target,
        fixed=fixed,
        start=start,
    )
    from runner.api.running import Solver  # brings numba, which `evaluate` can do without
    from runner.campaign.engine import NoStore

    solver, signals = Solver(plan, NoStore(plan), worker_count(workers), progress), Signals()
    with signals.catching(signal.SIGINT):
        (result,) = solver.run(signals)
    _warn(result, instance)
    return cover.answer(result) if cover else result


def evaluate(
    instance: Input,
    centers: Ids,
    problem: str = "pncp",
    *,
    alpha: int | None = None,
    backups: int | None = None,
    count_centers: bool | None = None,
    weights: Weights | None = None,
    site_distances: ArrayLike | None = None,
    decimals: int | None = None,
) -> Evaluation:
    """What the sites with the IDs `centers` are worth, and how they serve each client.

    Args:
        instance: As in `solve`, as are `problem`, `site_distances` and `decimals`.
        centers: The IDs of the centers.

    Returns:
        Their value, the client that is worst off, and every client's service.

    Example:
        `evaluate("villages.csv", ["North", "South"], "pcp").worst_client`
    """
    problem = with_parameters(problem, alpha=alpha, backups=backups, count_centers=count_centers)
    instance = as_instance(instance, site_distances, decimals, weights)
    sites = Counter(instance.site_index(label) for label in id_list(centers))
    if repeated := [site for site, count in sites.items() if count > 1]:
        raise InputError(f"{instance.name}: the center {instance.site_ids[repeated[0]]!r} is given twice")
    case = make_case(instance, variant_of(problem).problem, len(sites))
    evaluation = evaluation_of(instance, case, tuple(sorted(sites)))
    _warn(evaluation, instance)
    return evaluation


def _warn(solved: Evaluation, instance: Instance) -> None:
    """The instance's own warnings were raised when it was read."""
    for warning in solved.warnings:
        if warning not in instance.warnings:
            warnings.warn(warning, stacklevel=3)
