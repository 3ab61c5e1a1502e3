"""Saved replies of the table services of OSRM, openrouteservice, Valhalla and Google."""

from dataclasses import replace
from math import inf
from typing import Any, NamedTuple

import numpy as np

from jobs.errors import InputError
from jobs.instances.arrays import checked, matrix_raw, without_marks
from jobs.instances.instance import Label
from jobs.instances.limits import check_size
from jobs.instances.raw import RawInstance, numbered
from jobs.instances.source import File
from jobs.instances.tables.grid import cell_text
from jobs.instances.tables.roles import parse_columns

_UNITS = {"kilometers": "km", "miles": "mi"}
_FAR_FROM_ROAD = 1000
"""In metres."""
_MEASURES = {"time": "time", "duration": "time", "distance": "distance"}


class Reply(NamedTuple):
    """A row for each origin. None is a pair with no route, or a measure that was not asked for."""

    service: str
    seconds: Any
    distances: Any
    distance_unit: str | None
    origins: Any = None
    """For each an address, or a longitude and a latitude."""
    destinations: Any = None
    warnings: tuple[str, ...] = ()


def parse_reply(origin: str, data: Any) -> Reply | None:
    """None if the JSON is no router's."""
    if isinstance(data, list):
        indexed = any(isinstance(item, dict) and "destinationIndex" in item for item in data)
        return _google_routes(origin, data) if indexed else None
    status = data.get("error") or data.get("code") or data.get("status") or "ok"
    failed = data.keys() & {"error", "message", "error_message"} or "origin_addresses" in data
    if failed and str(status).lower() != "ok":
        cause = data.get("message") or data.get("error_message") or status
        raise InputError(f"{origin}: this is a router's error message, not a table: {str(cause)[:200]!r}")
    if "sources_to_targets" in data:
        return _valhalla(data)
    if "origin_addresses" in data:
        return _google_matrix(origin, data)
    tables = [data.get(key) for key in ("durations", "distances")]
    return (
        _osrm(data)
        if any(isinstance(table, list) and isinstance(table[0], list) for table in tables)
        else None
    )


def _osrm(data: dict[str, Any]) -> Reply:
    """Openrouteservice replies in the same form, with its query under `metadata`."""
    service = "OSRM" if "code" in data else "openrouteservice" if "metadata" in data else "router"
    unit = None if service == "router" else data.get("metadata", {}).get("query", {}).get("units", "m")
    ends = _places(data.get("sources")), _places(data.get("destinations"))
    warnings = []
    if estimated := data.get("fallback_speed_cells"):
        warnings.append(
            f"OSRM found no route for {len(estimated):,} pairs, and estimated them by straight lines."
        )
    for key, name in (("sources", "Origin"), ("destinations", "Destination")):
        points = [point if isinstance(point, dict) else {} for point in data.get(key) or []]
        moves = [point.get("distance") or point.get("snapped_distance") or 0 for point in points]
        if far := sum(move > _FAR_FROM_ROAD for move in moves):
            warnings.append(
                f"{name} {np.argmax(moves) + 1} was moved {max(moves):,.0f} m to the nearest road, which "
                f"the table does not count. {name}s moved over {_FAR_FROM_ROAD:,} m: {far:,}."
            )
    return Reply(service, data.get("durations"), data.get("distances"), unit, *ends, tuple(warnings))


def _valhalla(data: dict[str, Any]) -> Reply:
    table, unit = data["sources_to_targets"], data.get("units", "km")
    if isinstance(table, dict):  # The reply to `verbose: false`.
        seconds, distances = table.get("durations"), table.get("distances")
    else:
        seconds, distances = (
            [[pair.get(key) for pair in row] for row in table] for key in ("time", "distance")
        )
    ends = _places(data.get("sources")), _places(data.get("targets"))
    return Reply("Valhalla", seconds, distances, _UNITS.get(unit, unit), *ends)


def _places(waypoints: Any) -> list[tuple[float, float]] | None:
    try:
        waypoints = waypoints[0] if isinstance(waypoints[0], list) else waypoints  # Older Valhalla.
        pairs = [point.get("location") or (point["lon"], point["lat"]) for point in waypoints]
        return [(float(lon), float(lat)) for lon, lat in pairs]
    except (TypeError, LookupError, AttributeError, ValueError):
        return None


def _google_matrix(origin: str, data: dict[str, Any]) -> Reply:
    rows = [row["elements"] for row in data["rows"]]
    for start, row in enumerate(rows, 1):
        for end, pair in enumerate(row, 1):
            if pair.get("status", "OK") not in ("OK", "ZERO_RESULTS"):
                raise InputError(f"{origin}, origin {start}, destination {end}: {pair['status']!r}")
    seconds = [
        [pair.get("duration_in_traffic", pair.get("duration", {})).get("value") for pair in row]
        for row in rows
    ]
    metres = [[pair.get("distance", {}).get("value") for pair in row] for row in rows]
    return Reply("Google", seconds, metres, "m", data["origin_addresses"], data["destination_addresses"])


def _google_routes(origin: str, data: list[dict[str, Any]]) -> Reply:
    """The pairs come in any order, and a field whose value is 0 may be left out."""
    pairs = {(pair.get("originIndex", 0), pair.get("destinationIndex", 0)): pair for pair in data}
    origins, destinations = (max(side) + 1 for side in zip(*pairs, strict=True))
    if not len(data) == len(pairs) == origins * destinations or min(map(min, pairs)) < 0:
        raise InputError(
            f"{origin}: expected each pair of {origins} origins and {destinations} destinations once"
        )
    tables = {key: np.full((origins, destinations), None) for key in ("duration", "distanceMeters")}
    asked = [key for key in tables if any(key in pair for pair in data)]
    for (start, end), pair in pairs.items():
        if pair.get("status", {}).get("code"):
            raise InputError(f"{origin}, origin {start + 1}, destination {end + 1}: {pair['status']!r}")
        if pair.get("condition") == "ROUTE_EXISTS" or ("condition" not in pair and pair.keys() & asked):
            for key in asked:
                tables[key][start, end] = float(str(pair.get(key, 0)).removesuffix("s"))
    return Reply("Google", tables["duration"].tolist(), tables["distanceMeters"].tolist(), "m")


def read_reply(reply: Reply, source: File) -> RawInstance:
    origin, measure = str(source.path), _measure(reply, source)
    rows, unit = (reply.seconds, "s") if measure == "time" else (reply.distances, reply.distance_unit)
    check_size(origin, len(rows), len(rows[0]), 8 * len(rows) * len(rows[0]))
    values = checked(origin, [[inf if value is None else value for value in row] for row in rows])
    values = without_marks(values, source.no_route)
    ends = reply.origins, reply.destinations
    for places, count in zip(ends, values.shape, strict=True):
        if places and len(places) != count:
            raise InputError(f"{origin}: the table has {count} rows or columns for {len(places)} places")
    client_ids, site_ids = map(_ids, ends, values.shape)
    note = (
        f"Read {source.path.name} as the {measure}s of a {reply.service} reply; its origins are the clients."
    )
    raw = matrix_raw(origin, values, client_ids, site_ids, note)
    if absent := np.isinf(values).sum():
        raw = raw.noting(f"Pairs with no route ({absent:,}) are unreachable.")
    raw = replace(raw, unit=unit).warning(*reply.warnings)
    if not (all(ends) and isinstance(reply.origins[0], tuple)):
        return raw
    row_at = {place: row for row, place in enumerate(reply.origins)}
    if raw.between is None and row_at.keys() >= set(reply.destinations):
        site_rows = np.array([row_at[place] for place in reply.destinations])
        raw = replace(raw, between=raw.by_client.part(site_rows, np.arange(len(site_rows))))
    return replace(raw, client_points=np.array(ends[0]), site_points=np.array(ends[1]), geographic=True)


def _measure(reply: Reply, source: File) -> str:
    tables = {"time": reply.seconds, "distance": reply.distances}
    held = [name for name, rows in tables.items() if any(v is not None for row in rows or [] for v in row)]
    if not held:
        raise InputError(f"{source.path}: the reply has no routes")
    if chosen := parse_columns(source.columns).get("distance"):
        if (measure := _MEASURES.get(chosen.lower().removesuffix("s"), "")) not in held:
            raise InputError(f"{source.path}: the reply has no {chosen!r}, only {' and '.join(held)}")
        return measure
    if len(held) > 1:
        raise InputError(
            f"{source.path}: the reply has both travel times and distances; say which with `columns` "
            "(--columns distance=time or --columns distance=distance)"
        )
    return held[0]


def _ids(places: Any, count: int) -> tuple[Label, ...]:
    """The addresses, if there is a different one for each place."""
    names = tuple(cell_text(place) for place in places or [] if isinstance(place, str))
    return names if len(set(names) - {""}) == count else numbered(count)
