"""Fast interchange for the p-next center problem (2024)."""

from kernels.jit import implements
from kernels.problems.pncp.interchange_filters import exists_relaxed_distance
from kernels.problems.pncp.interchange_state import (
    PncpInterchange,
    new_state,
    open_on_trial,
    serve,
    serve_now,
)
from kernels.search.vns import interchange
from kernels.search.vns.interchange import NO_SLOT, best_deletion, clear_losses, note_loss, reject_site
from kernels.search.vns.ranking import slot_of

__all__ = ["new_state"]


@implements(interchange.client_cost, PncpInterchange)
def client_cost(state: PncpInterchange, client: int, floor: int) -> int:
    return serve_now(state, client, floor)[0]


@implements(interchange.may_relieve, PncpInterchange)
def may_relieve(state: PncpInterchange, client: int, site: int) -> bool:
    return exists_relaxed_distance(state, client, site)


@implements(interchange.move, PncpInterchange)
def move(state: PncpInterchange, site: int, bound: int) -> tuple[int, int]:
    """Algorithm 3. With `site` open, only closing a client's reference center or its backup affects it.

    Only the first can lower its cost. So of the paper's table r two numbers are enough: the largest cost,
    `peak`, and the largest at any other reference center, `floor`, which no closure gets under.
    """
    tables, backups, loss = state.tables, state.trial_backups, state.tables.loss
    open_on_trial(state, site)
    closable, row = clear_losses(loss, tables.fixed, bound), tables.by_site[site]
    peak, peak_slot, floor = 0, NO_SLOT, 0
    for index, client in enumerate(tables.client_order):
        cost, reference = serve(tables, backups, client, row[client], NO_SLOT, floor)
        if reference != peak_slot:
            floor = max(floor, min(cost, peak))
        if cost > peak:
            peak, peak_slot = cost, reference
        for closed in (reference, slot_of(backups[reference, 0])):
            if closed < len(loss) and loss[closed] < bound:
                cost, _ = serve(tables, backups, client, row[client], closed, max(floor, loss[closed]))
                closable -= note_loss(loss, closed, cost, bound)
        if floor >= bound or closable == 0:
            return reject_site(tables.client_order, index, bound)
    for slot in range(len(loss)):
        loss[slot] = max(loss[slot], floor if slot == peak_slot else peak)
    return best_deletion(loss, floor, bound)
