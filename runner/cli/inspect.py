"""`inspect`: how a file is read, to be checked before anything is solved."""

from argparse import Namespace
from collections.abc import Iterator

import numpy as np

from jobs.instances import load
from jobs.instances.instance import Instance, listed
from kernels.model import UNREACHABLE
from kernels.model.blocks import row_blocks
from kernels.model.on_demand import is_on_demand
from runner.api.options import FILE_OPTIONS
from runner.api.reading import source_of
from runner.console import exit_status
from runner.console.wording import printable, quantity

_SAMPLES = 5


def main(options: Namespace) -> int:
    instance = load(source_of(options.file, **{name: getattr(options, name) for name in FILE_OPTIONS}))
    warnings = (f"warning: {warning}" for warning in instance.warnings)
    for line in (*instance.notes, "", *_facts(instance), "", *_samples(instance), *warnings):
        print(printable(line))
    return exit_status.DONE


def _facts(instance: Instance) -> Iterator[str]:
    matrix = instance.distances.by_client
    longest = absent = 0
    on_demand = is_on_demand(instance.distances)
    for block in () if on_demand else row_blocks(*matrix.shape):
        routes = matrix[block][matrix[block] != UNREACHABLE]
        longest, absent = max(longest, routes.max(initial=0)), absent + matrix[block].size - routes.size
    yield f"clients   {len(instance.client_ids):,}: {listed(instance.client_ids)}"
    yield f"sites     {len(instance.site_ids):,}: {listed(instance.site_ids)}"
    if instance.existing:
        yield f"existing  {len(instance.existing):,}: {listed(instance.existing)}"
    yield f"unit      {instance.unit or 'not stated'}"
    if not on_demand:
        yield f"longest   {_distance(instance, longest)}"
    yield f"no route  {absent:,} of {matrix.size:,} pairs"


def _samples(instance: Instance) -> Iterator[str]:
    """Clients from all over the file, each with the next site, so that a place does not meet itself."""
    matrix = instance.distances.by_client
    yield "Sample distances:"
    for client in np.unique(np.linspace(0, len(matrix) - 1, _SAMPLES, dtype=int)):
        site = (client + 1) % matrix.shape[1]
        ends = f"{instance.client_ids[client]} to {instance.site_ids[site]}"
        yield f"  {ends}: {_distance(instance, matrix[client, site])}"


def _distance(instance: Instance, entry: int) -> str:
    return "no route" if entry == UNREACHABLE else quantity(instance.to_units(entry), instance.unit)
