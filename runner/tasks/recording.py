"""Where a rank records what it finds: in its rank file, or nowhere if the results are not to be stored."""

from pathlib import Path
from weakref import WeakValueDictionary

from runner.storage.layout import Origin
from runner.storage.records import Recorder

_open: WeakValueDictionary[Path, Recorder] = WeakValueDictionary()


def open_recorder(folder: Path | None, attempt: int, rank: int) -> Recorder:
    """A process that is both the master and a worker gets the same recorder for both."""
    if folder is None:
        return Recorder()
    from runner.storage.rank_writer import RankWriter

    origin = Origin(attempt, rank)
    recorder = _open[origin.path(folder)] = _open.get(origin.path(folder)) or RankWriter(folder, origin)
    return recorder
