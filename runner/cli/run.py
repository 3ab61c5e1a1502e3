"""A campaign: each process takes its role, as the master, a worker or both."""

import traceback
from argparse import Namespace
from pathlib import Path
from typing import TYPE_CHECKING

from jobs.errors import InputError
from runner.console import exit_status
from runner.console.exit_status import complain
from runner.report import report
from runner.storage.writing import StorageError
from runner.system.signals import ENDING, Signals
from runner.transport import survey
from runner.transport.world import World, join_world

if TYPE_CHECKING:
    from runner.transport import Transport


def main(options: Namespace) -> int:
    signals = Signals()
    signals.catch(*ENDING)
    if world := join_world():
        return _run_rank(world, options, signals)
    from runner.transport.local import LocalTransport

    return _lead(options, LocalTransport(signals), signals)


def _run_rank(world: World, options: Namespace, signals: Signals) -> int:
    """Only the master's exit status is ever other than 0: a launcher may combine them in any way."""
    from runner.transport.mpi import MpiLink, MpiTransport

    status = exit_status.DONE
    try:
        if world.rank == 0:
            transport = MpiTransport(world)
            status = _lead(options, transport, signals, world)
            if transport.lost_a_worker:
                world.abort(status)
            transport.dismiss()
        else:
            from runner.tasks.worker import Worker

            if survey.reply(world):
                Worker(MpiLink(world), signals).serve()
    except KeyboardInterrupt:
        world.abort(exit_status.RESUMABLE)
    except BaseException:  # the other ranks would wait for this one for ever
        traceback.print_exc()
        world.abort(exit_status.FAILED)
    world.finish()
    return status


def _lead(options: Namespace, transport: "Transport", signals: Signals, world: World | None = None) -> int:
    from runner.campaign.running import dry_run, read_request, run_campaign

    try:
        try:
            with signals.raising():
                request = read_request(options.config, options.out, options.set)
        except KeyboardInterrupt:
            complain(f"interrupted by {signals.received} before any work started", "stopped")
            return exit_status.RESUMABLE
        if options.dry_run:
            dry_run(request)
            return exit_status.DONE
        if world:
            _require_shared_folder(world, request.folder, request.hang_timeout)
        return run_campaign(request, transport, signals, report)
    except (InputError, StorageError) as error:
        complain(error)
        return exit_status.BAD_INPUT


def _require_shared_folder(world: World, folder: Path, hang_timeout: float) -> None:
    seconds = max(hang_timeout, 60.0)  # the others may still be importing, from a slow file system
    _, answers = survey.ask(world, folder, seconds)
    if silent := sorted(set(range(world.size)) - set(answers)):
        complain(f"rank {silent[0]} is hung: nothing heard for {seconds:g} s at the start", "stopped")
        world.abort(exit_status.RESUMABLE)
    if fault := survey.output_fault(answers, folder):
        raise InputError(fault)
