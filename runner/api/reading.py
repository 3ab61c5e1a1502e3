"""From what a user has, a file or a matrix, to an instance."""

import os
import re
import warnings
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeAlias

from numpy.typing import ArrayLike

from jobs import instances
from jobs.errors import InputError
from jobs.instances.data_folder import find_orlib, find_tsplib
from jobs.instances.instance import Instance
from jobs.instances.source import File, column_or_file
from jobs.instances.streams import as_file
from jobs.instances.weights import with_weights
from runner.api.options import converted

Input: TypeAlias = Instance | os.PathLike[str] | ArrayLike
"""An instance, the path of a file, a client-by-site matrix, or a DataFrame."""
Weights: TypeAlias = str | os.PathLike[str] | ArrayLike | Mapping[Any, float]
"""A column, a file, a number for each client in their order, or a mapping or Series by ID."""


def read(path: str | os.PathLike[str], **options: Any) -> Instance:
    """Read points, a matrix, a table of pairs, an edge list, or an OR-Library or TSPLIB file.

    Args:
        path: The file. If there is none, it may name a benchmark in the data folder, such as `pmed1`.
        **options: The reading flags of the `solve` command, such as `sites`, `site_distances`, `decimals`
            and `sheet`.

    Returns:
        The instance. Its `notes` say how the file was read; its `warnings` are also raised as warnings.

    Example:
        `read("villages.csv", sites="stations.csv", decimals=2).site_ids`

    Raises:
        InputError: If the file is bad, or can be read in more than one way.
    """
    return _warned(instances.load(source_of(path, **options)))


def _warned(instance: Instance) -> Instance:
    for warning in instance.warnings:
        warnings.warn(warning, stacklevel=3)
    return instance


def source_of(path: str | os.PathLike[str], **options: Any) -> File:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected the path of a file, not {type(path).__name__}")
    weights = options.pop("weights", None)
    if not isinstance(weights, str | os.PathLike | None):
        raise InputError("weights: `read` takes a column or a file; give an array to `solve` or `evaluate`")
    given: dict[str, Any] = {"path": Path(path)} | converted(options)
    given |= {key: as_file(value) for key, value in given.items() if isinstance(value, Path)}
    if weights is not None:
        given["weights"] = column_or_file(weights if isinstance(weights, str) else Path(weights))
    source, name = File(**given), os.fspath(path)
    if os.path.isfile(name) or not re.fullmatch(r"\w[\w-]*", name):  # noqa: PTH113 - never raises
        return source
    if number := re.fullmatch(r"pmed(\d+)", name):
        return replace(source, path=find_orlib(int(number[1])), format=source.format or "orlib")
    try:
        return replace(source, path=find_tsplib(name), format=source.format or "tsplib")
    except InputError:
        return source


def as_instance(
    given: Input, site_distances: ArrayLike | None, decimals: int | None, weights: Weights | None = None
) -> Instance:
    if isinstance(weights, str | os.PathLike):
        if isinstance(given, str | os.PathLike):
            return read(given, site_distances=site_distances, decimals=decimals, weights=weights)
        frame: Any = given
        if not (_is_frame(frame) and weights in frame.columns):
            raise InputError(f"weights: the input has no column {weights!r}; give an array, or use `read`")
        instance = _unweighted(frame.drop(columns=weights), site_distances, decimals)
        if len(frame) != len(instance.client_ids):
            raise InputError("weights: a column needs a row for each client; give a mapping from their IDs")
        return with_weights(instance, frame[weights].to_numpy())
    instance = _unweighted(given, site_distances, decimals)
    return instance if weights is None else with_weights(instance, weights)


def _unweighted(given: Input, site_distances: ArrayLike | None, decimals: int | None) -> Instance:
    """The IDs of a bare matrix are its own indices, from 0, so that `matrix[:, centers]` works."""
    if isinstance(given, Instance):
        if site_distances is not None or decimals is not None:
            raise InputError("`site_distances` and `decimals` go to `read`, as this instance is already read")
        return given
    if isinstance(given, str | os.PathLike):
        return read(given, site_distances=site_distances, decimals=decimals)
    if _is_frame(given):
        return _warned(_from_frame(given, site_distances, decimals))
    return _warned(_from_matrix(given, site_distances, decimals))


def _is_frame(given: object) -> bool:
    return all(hasattr(given, name) for name in ("columns", "index", "loc"))


def _from_frame(frame: Any, between: Any, decimals: int | None) -> Instance:
    from jobs.instances.formats.frames import doubts_about_matrix, from_records, holds_records

    if holds_records(frame):
        if between is not None:
            raise InputError("`site_distances` goes with a matrix, and this DataFrame is not one")
        return from_records(frame, converted({"decimals": decimals}).get("decimals"))
    sites = frame.columns
    if _is_frame(between) and sites.is_unique and set(between.index) == set(between.columns) == set(sites):
        between = between.loc[sites, sites]
    instance = _from_matrix(frame, between, decimals)
    return replace(
        instance,
        warnings=instance.warnings + doubts_about_matrix(frame),
        client_labels=tuple(frame.index.tolist()),
        site_labels=tuple(sites.tolist()),
    )


def _from_matrix(given: ArrayLike, site_distances: ArrayLike | None, decimals: int | None) -> Instance:
    try:
        instance = instances.from_matrix(given, site_distances, **converted({"decimals": decimals}))
    except InputError as error:
        raise InputError(re.sub(r", row (\d+), column (\d+)", _as_subscript, str(error))) from None
    clients, sites = instance.distances.by_client.shape
    return replace(instance, client_ids=tuple(range(clients)), site_ids=tuple(range(sites)))


def _as_subscript(place: re.Match[str]) -> str:
    return f"[{int(place[1]) - 1}, {int(place[2]) - 1}]"
