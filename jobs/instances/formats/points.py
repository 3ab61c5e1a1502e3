"""Tables of points: x and y, or latitude and longitude."""

from dataclasses import replace
from itertools import compress
from pathlib import Path

import numpy as np

from jobs.errors import InputError
from jobs.instances.geometry import euclidean, great_circle_km, measured
from jobs.instances.instance import Label, listed
from jobs.instances.raw import Points, RawInstance, numbered
from jobs.instances.source import File
from jobs.instances.tables.flags import marked_sites
from jobs.instances.tables.grid import Grid
from jobs.instances.tables.kinds import in_degrees
from jobs.instances.tables.numbers import DEGREES, Numbers
from jobs.instances.tables.places import digits
from jobs.instances.tables.readings import HINT, STRONG, USUAL, Findings, Reading, choose
from jobs.instances.tables.records import GLOBE, Records
from jobs.instances.tables.roles import columns_for, is_quantity
from jobs.instances.tables.spelling import is_number
from jobs.instances.tables.units import angle, unit_in

_LIMITS = {"lon": ("longitude", -180, 360), "lat": ("latitude", -90, 90)}
_MAX_COORDINATE = 1e100


def read_points(records: Records, source: File, findings: Findings) -> RawInstance:
    grid, geographic = records.grid, records.shape == GLOBE
    columns = [records.columns[role] for role in records.shape]
    unit = DEGREES if geographic else unit_in(records.heading("x"))
    numbers = Numbers(grid, columns, source, findings, unit)
    points = numbers.values
    numbers.refuse(np.isnan(points))
    numbers.refuse(np.abs(points) > _MAX_COORDINATE, lambda cell: f"{cell!r} is not a coordinate")
    if geographic:
        _check_degrees(numbers)
    elif not unit and records.chosen.keys().isdisjoint(records.shape):
        geographic = _are_degrees(records, points, findings)
    unnamed = "id" not in records.chosen.keys() | records.columns.keys()
    if unnamed and (column := id_column(grid, records.columns)) is not None:
        records.columns["id"] = column
    named = "id" in records.columns
    ids = grid.ids(records.columns["id"]) if named else numbered(len(points))
    note = (
        f"Read {grid.title} as {len(ids):,} points: {records.described()}{'' if named else ', IDs from 1'}."
    )
    raw = points_raw(grid.origin, points, ids, geographic).noting(note)
    if geographic:
        findings.warnings += _misplaced(points, ids)
    if len(set(ids) & set(records.headings)) > 2:
        findings.warnings.append(
            "Used the coordinates, not the columns that are named after the points. If these are the "
            "distances, set --format matrix and name the coordinates in --leave-out."
        )
    candidate, existing = marked_sites(records, findings)
    if not candidate.any():
        raise InputError(f"{grid.origin}: no point is marked as a candidate site")
    raw = replace(
        raw,
        table=grid,
        unit=raw.unit or numbers.unit,
        existing=tuple(ids[at] for at in np.flatnonzero(existing)),
    )
    return raw if candidate.all() else raw.with_sites(np.flatnonzero(candidate))


def _check_degrees(numbers: Numbers) -> None:
    points = numbers.values
    for axis, (role, foreign) in enumerate(zip(GLOBE, (("N", "S"), ("E", "W")), strict=True)):
        name, low, high = _LIMITS[role]
        on_axis = np.arange(2) == axis
        cells = numbers.grid.texts(numbers.columns[axis])
        if any(map("".join(cells).upper().__contains__, foreign)):
            swapped = np.array([[bool(found and found[1] in foreign)] for found in map(angle, cells)])
            numbers.refuse(swapped & on_axis, f"{{}} is not a {name}".format)
        outside = ((points < low) | (points > high)) & on_axis
        numbers.refuse(outside, f"the {name} {{}} is out of range ({low} to {high})".format)


def _misplaced(points: Points, ids: tuple[Label, ...]) -> list[str]:
    """Warnings of points far from the rest that are at 0, 0, or would be among them if swapped."""
    middle = np.median(points, axis=0)
    offsets, if_swapped = (np.abs(each - middle).max(axis=1) for each in (points, points[:, ::-1]))
    reach = 5 * np.median(offsets) + 0.5
    causes = {
        "are at latitude 0 and longitude 0, where geocoders put what they cannot find": ~points.any(axis=1),
        "would be among them with latitude and longitude swapped": if_swapped < reach / 2,
    }
    return [
        f"Some points are far from the others, and {cause}: {listed(tuple(compress(ids, wrong)))}."
        for cause, fits in causes.items()
        if len(points) > 4 and (wrong := fits & (offsets > 2 * reach)).any()
    ]


def _are_degrees(records: Records, points: Points, findings: Findings) -> bool:
    """Whether x and y are longitude and latitude, as GIS tools write them. A plane starts near its origin."""
    x, y = points.T
    if len(points) < 3 or not (in_degrees(x, y) or in_degrees(y, x)):
        return False
    decimals, extent = digits(points), np.ptp(points, axis=0).max()
    offset = np.abs(np.clip(0, points.min(axis=0), points.max(axis=0))).max()
    bunched = offset > 3 * extent and offset > 5
    apart = decimals >= 2 and offset > max(extent / 2, 1 if 4 <= decimals <= 8 else 10)
    score = STRONG if bunched and (decimals >= 3 or (decimals == 2 and extent < 3)) else HINT * apart
    first, second = (records.heading(role) or records.columns[role] + 1 for role in records.shape)
    lon, lat = (first, second) if in_degrees(x, y) else (second, first)
    evidence = {"they are in that range, and far from 0": score if in_degrees(x, y) else min(score, HINT)}
    readings = [
        Reading(False, "points in the plane", f"--columns x={first},y={second}", {"": USUAL}),
        Reading(True, "degrees of longitude and latitude", f"--columns lon={lon},lat={lat}", evidence),
    ]
    return choose(records.grid.origin, "x and y", readings, findings)


def id_column(grid: Grid, taken: dict[str, int]) -> int | None:
    """The column headed like an ID; else the first of text; else the very first, if it can be one."""
    headings = grid.header.cells if grid.header else [""] * grid.rows[0].end
    texts = {at: grid.texts(at) for at in range(len(headings)) if at not in taken.values()}
    free = {at: cells for at, cells in texts.items() if any(cells)}
    # A column such as `zone_id`, with a few values for many rows, is no ID.
    varied = [at for at, cells in free.items() if len(cells) < 6 or 2 * len(set(cells)) > len(cells)]
    headed = columns_for("id", [heading if at in varied else "" for at, heading in enumerate(headings)])
    distinct = [at for at, cells in free.items() if all(cells) and len(set(cells)) == len(cells)]
    if sound := [at for at in headed if at in distinct]:
        return sound[0]
    leading = [at for at in free if at < min(taken.values(), default=len(headings))]
    worded = [at for at, cells in free.items() if not all(map(is_number, filter(None, cells)))]
    choices = (
        headed
        or [at for at in worded if at in distinct]
        or [at for at in leading[:1] if at in worded or (at in distinct and not is_quantity(headings[at]))]
    )
    return choices[0] if choices else None


def points_raw(origin: str, points: Points, ids: tuple[Label, ...], geographic: bool) -> RawInstance:
    lengths = measured(great_circle_km if geographic else euclidean, points, points)
    return RawInstance(
        origin,
        ids,
        ids,
        lengths,
        lengths,
        (),
        None,
        points,
        points,
        geographic,
        unit="km" if geographic else None,
    )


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
        existing=sites.existing,
        warnings=tuple(dict.fromkeys(clients.warnings + sites.warnings)),
    ).noting(*sites.notes, f"The candidate sites are the points of {path.name}.")
