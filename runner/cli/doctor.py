"""`doctor`: a check of the launcher, the ranks and the folders, before a long job."""

from argparse import Namespace
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

from jobs.errors import InputError
from jobs.instances.data_folder import data_folder
from jobs.program import program_name
from kernels.files.cache_home import cache_home
from runner.console import exit_status
from runner.console.wording import count, printable
from runner.transport import survey
from runner.transport.survey import Answer, hosts
from runner.transport.world import World, join_world, load_library

_ANSWER_SECONDS = 60.0


def main(options: Namespace) -> int:
    world = join_world()
    if world and world.rank > 0:
        survey.reply(world)
        world.finish()
        return exit_status.DONE
    question, answers = survey.ask(world, options.out, _ANSWER_SECONDS)
    by_host = defaultdict(list)
    for answer in answers.values():
        by_host[answer.host].append(answer)
    faults = [*_binding_faults(by_host)]
    if question.output_file is None:
        faults.append(f"{options.out} cannot be written. Give --out another folder")
    elif fault := survey.output_fault(answers, options.out):
        faults.append(fault)
    if lacking := [answer for answer in answers.values() if answer.data_files < answers[0].data_files]:
        faults.append(f"benchmark files are missing on {hosts(lacking)}. Set PCENTER_DATA to a shared folder")
    if silent := (world.size - len(answers) if world else 0):
        faults.append(f"{count(silent, 'rank')} did not answer. Check the network and the file systems")
    lines = [*_describe_mpi(world), *_describe_hosts(by_host), *_describe_folders(answers, options.out)]
    lines += [f"fault: {fault}" for fault in faults] or ["No fault found."]
    print("\n".join(map(printable, lines)), flush=True)
    if world and silent:
        world.abort(exit_status.FAILED)
    elif world:
        world.finish()
    return exit_status.FAILED if faults else exit_status.DONE


def _describe_mpi(world: World | None) -> Iterator[str]:
    try:
        yield f"MPI library: {load_library()[1]}"
    except InputError as error:
        yield f"MPI library: {error}"
    alone = f"none with several ranks. To check one: mpirun -n 4 {program_name()} doctor"
    yield f"Launcher: {world.launcher}, {world.size} ranks" if world else f"Launcher: {alone}"


def _describe_hosts(by_host: dict[str, list[Answer]]) -> Iterator[str]:
    for host, ranks in by_host.items():
        cpus = count(len(_cpus(ranks)), "CPU")
        yield f"Host {host}: {count(len(ranks), 'rank')} on {cpus}, {ranks[0].processor}"


def _describe_folders(answers: dict[int, Answer], output: Path) -> Iterator[str]:
    blind = hosts(answer for answer in answers.values() if not answer.sees_output)
    yield f"Output: {output.absolute()}, " + (f"not seen on {blind}" if blind else "seen by every rank")
    advice = "" if answers[0].data_files else f"; `{program_name()} fetch orlib` downloads some"
    yield f"Data: {data_folder()}, {count(answers[0].data_files, 'benchmark file')}{advice}"
    apart = hosts(answer for answer in answers.values() if not answer.sees_cache)
    yield f"Cache: {cache_home()}, " + (
        f"not seen on {apart}, which compile and build matrices again. Set PCENTER_CACHE to a shared folder"
        if apart
        else "seen by every rank"
    )


def _binding_faults(by_host: dict[str, list[Answer]]) -> Iterator[str]:
    """Workers crowd if more of them are confined to a set of CPUs than it has. Rank 0 mostly sleeps."""
    for position, (host, ranks) in enumerate(by_host.items()):
        workers = ranks[1:] if position == 0 else ranks
        for cpus in sorted({frozenset(rank.cpus) for rank in workers} | {_cpus(workers)}, key=len):
            if (confined := sum(rank.cpus <= cpus for rank in workers)) > len(cpus):
                yield (
                    f"{confined} workers on {host} are bound to the same {count(len(cpus), 'CPU')}. "
                    "Start fewer ranks there, or give mpirun `--bind-to none` or srun `--cpu-bind=cores`"
                )
                break


def _cpus(ranks: list[Answer]) -> frozenset[int]:
    return frozenset(cpu for rank in ranks for cpu in rank.cpus)
