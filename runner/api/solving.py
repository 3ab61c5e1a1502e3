"""`solve` and `evaluate`."""

import signal
from collections import Counter

from numpy.typing import ArrayLike

from jobs.errors import InputError
from jobs.instances import make_case
from jobs.tasks import Proof
from runner.api.reading import Input, as_instance
from runner.api.request import Ids, id_list, make_request, variant_of, with_parameters
from runner.api.result import Evaluation, Result, evaluation_of
from runner.system.signals import Signals


def solve(
    instance: Input,
    p: int | None = None,
    problem: str = "pncp",
    *,
    alpha: int | None = None,
    backups: int | None = None,
    count_centers: bool | None = None,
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

    Raises:
        InputError: If an argument or the input is wrong.
    """
    request = make_request(
        as_instance(instance, site_distances, decimals),
        p,
        with_parameters(problem, alpha=alpha, backups=backups, count_centers=count_centers),
        method=method,
        time_limit=time_limit,
        max_iterations=max_iterations,
        seed=seed,
        proof=proof,
        target=target,
        fixed=fixed,
        start=start,
    )
    from runner.api.session import Session  # brings numba, which `evaluate` can do without

    signals = Signals()
    session = Session(request, signals)
    with signals.catching(signal.SIGINT):
        return session.run()


def evaluate(
    instance: Input,
    centers: Ids,
    problem: str = "pncp",
    *,
    alpha: int | None = None,
    backups: int | None = None,
    count_centers: bool | None = None,
    site_distances: ArrayLike | None = None,
    decimals: int | None = None,
) -> Evaluation:
    """What the sites with the IDs `centers` are worth, and how they serve each client.

    The other arguments are those of `solve`.
    """
    problem = with_parameters(problem, alpha=alpha, backups=backups, count_centers=count_centers)
    instance = as_instance(instance, site_distances, decimals)
    sites = Counter(instance.site_index(label) for label in id_list(centers))
    if repeated := [site for site, count in sites.items() if count > 1]:
        raise InputError(f"{instance.name}: the center {instance.site_ids[repeated[0]]!r} is given twice")
    case = make_case(instance, variant_of(problem).problem, len(sites))
    return evaluation_of(instance, case, tuple(sorted(sites)))
