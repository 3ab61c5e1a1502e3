"""Tables of points: x and y, or latitude and longitude."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from jobs.errors import InputError
from jobs.instances.geometry import euclidean, great_circle_km, measured
from jobs.instances.instance import Label
from jobs.instances.raw import Points, RawInstance, numbered
from jobs.instances.source import DecimalMark
from jobs.instances.tables.grid import Grid
from jobs.instances.tables.numbers import Numbers, is_number
from jobs.instances.tables.records import GLOBE, Records
from jobs.instances.tables.roles import columns_for, is_quantity

_LIMITS = {"lon": ("longitude", -180, 360), "lat": ("latitude", -90, 90)}
_MAX_COORDINATE = 1e100


def read_points(records: Records, mark: DecimalMark | None, find_ids: bool) -> RawInstance:
    grid, geographic = records.grid, records.shape == GLOBE
    numbers = Numbers(grid, [records.columns[role] for role in records.shape], mark, degrees=geographic)
    points = numbers.values
    numbers.refuse(np.abs(points) > _MAX_COORDINATE, lambda cell: f"{cell!r} is not a coordinate")
    for axis, role in enumerate(GLOBE if geographic else ()):
        name, low, high = _LIMITS[role]
        outside = ((points < low) | (points > high)) & (np.arange(2) == axis)
        numbers.refuse(outside, f"the {name} {{}} is out of range ({low} to {high})".format)
    if find_ids and "id" not in records.columns and (column := id_column(grid, records.columns)) is not None:
        records = records._replace(columns=records.columns | {"id": column})
    named = "id" in records.columns
    ids = grid.ids(records.columns["id"]) if named else numbered(len(points))
    note = (
        f"Read {grid.title} as {len(ids):,} points: {records.described()}{'' if named else ', IDs from 1'}."
    )
    return points_raw(grid.origin, points, ids, geographic).noting(note, *records.notes, *numbers.notes)


def id_column(grid: Grid, taken: dict[str, int]) -> int | None:
    """The column headed like an ID; else the first of text; else the very first, if it can be one."""
    headings = grid.header.cells if grid.header else [""] * grid.rows[0].end
    texts = {at: grid.texts(at) for at in range(len(headings)) if at not in taken.values()}
    free = {at: cells for at, cells in texts.items() if any(cells)}
    headed = columns_for("id", [heading if at in free else "" for at, heading in enumerate(headings)])
    distinct = [at for at, cells in free.items() if all(cells) and len(set(cells)) == len(cells)]
    leading = [at for at in free if at < min(taken.values(), default=len(headings))]
    worded = [at for at, cells in free.items() if not all(map(is_number, filter(None, cells)))]
    choices = (
        [at for at in headed if at in distinct]
        or headed
        or [at for at in worded if at in distinct]
        or [at for at in leading[:1] if at in worded or (at in distinct and not is_quantity(headings[at]))]
    )
    return choices[0] if choices else None


def points_raw(origin: str, points: Points, ids: tuple[Label, ...], geographic: bool) -> RawInstance:
    lengths = measured(great_circle_km if geographic else euclidean, points, points)
    return RawInstance(origin, ids, ids, lengths, lengths, (), None, points, points, geographic)


def metric_note(raw: RawInstance) -> str:
    return f"Distances are {'great-circle kilometres' if raw.geographic else 'straight lines in the plane'}."


def with_candidates(clients: RawInstance, sites: RawInstance, path: Path) -> RawInstance:
    """Serve one file's points from another's."""
    if clients.geographic != sites.geographic:
        kinds = {True: "latitude and longitude", False: "x and y"}
        raise InputError(
            f"{path}: the sites have {kinds[sites.geographic]}, the clients {kinds[clients.geographic]}"
        )
    assert clients.client_points is not None and sites.site_points is not None
    measure = great_circle_km if clients.geographic else euclidean
    return replace(
        clients,
        site_ids=sites.site_ids,
        by_client=measured(measure, clients.client_points, sites.site_points),
        between=sites.between,
        site_points=sites.site_points,
    ).noting(*sites.notes, f"The candidate sites are the points of {path.name}.")
