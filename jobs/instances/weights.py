"""Client weights, from numbers to the whole numbers that an instance keeps."""

import hashlib
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from jobs.errors import InputError
from jobs.instances.instance import Instance
from jobs.instances.raw import MAX_DECIMALS, decimals_needed

_MAX_WEIGHT = 2**31
"""In fixed point. A cost of up to 8 distances can be multiplied by it in 62 bits."""


def with_weights(instance: Instance, given: Any) -> Instance:
    """The instance with a weight for each client: a sequence in their order, or a mapping or Series by ID."""
    if instance.weights is not None:
        raise InputError(f"{instance.name} was read with weights already")
    values = _checked(instance, _in_order(instance, given))
    top, needed = float(values.max()), decimals_needed(values)
    if top > _MAX_WEIGHT:
        raise InputError(
            f"{instance.name}: the weight {top:.12g} is above {_MAX_WEIGHT:,}; use a larger unit"
        )
    # Weights that no number of decimals holds, such as thirds, keep seven or eight digits of the largest.
    exact = needed is not None and top * 10**needed <= _MAX_WEIGHT
    decimals = needed if exact else int(np.clip(np.log10(2**24) - np.log10(top), 0, MAX_DECIMALS))
    assert decimals is not None
    weights = np.rint(values.astype(float) * 10.0**decimals).astype(np.int64)
    for client in np.flatnonzero((weights == 0) & (values > 0))[:1]:
        raise InputError(
            f"{instance.name}: the weight {values[client]:.6g} of client {instance.client_ids[client]!r} is "
            f"too small beside {top:.6g}; raise it, or make it 0"
        )
    notes = () if exact else (f"Weights are rounded to {decimals} decimals.",)
    digest = hashlib.sha256(f"{instance.digest} {decimals}".encode() + weights.astype("<i8").tobytes())
    return replace(
        instance,
        weights=weights,
        weight_decimals=decimals,
        digest=digest.hexdigest(),
        notes=instance.notes + notes,
    )


def _in_order(instance: Instance, given: Any) -> Any:
    if not isinstance(given, Mapping) and not hasattr(given, "loc"):
        return given
    by_id = {str(label): value for label, value in given.items()}
    if len(by_id) < len(given):
        raise InputError("weights: an ID comes twice; give an array in the clients' order")
    ids = list(map(str, instance.client_labels or instance.client_ids))
    if missing := [label for label in ids if label not in by_id]:
        raise InputError(f"weights: there is none for the client {missing[0]!r}; an array would go by order")
    return [by_id[label] for label in ids]


def _checked(instance: Instance, given: Any) -> NDArray[np.floating]:
    try:
        masked = np.ma.asarray(given)
        # A float32 stays one, so that its noise is not taken for digits.
        values = np.ma.filled(masked if masked.dtype == np.float32 else masked.astype(float), np.nan)
    except (TypeError, ValueError):
        raise InputError("weights: expected a number for each client") from None
    if values.shape != (clients := len(instance.client_ids),):
        raise InputError(f"weights: {clients} clients need {clients} numbers, not the shape {values.shape}")
    for client in np.flatnonzero(~(np.isfinite(values) & (values >= 0)))[:1]:
        raise InputError(
            f"weights: {values[client]} for client {instance.client_ids[client]!r} is not a number from 0 up"
        )
    if not values.any():
        raise InputError(f"{instance.name}: every weight is 0, so no client counts")
    return values
