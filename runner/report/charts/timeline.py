"""What each rank did and when, and the core time that early stops saved.

The attempts of a resumed campaign follow one another on one axis, without the pauses between them.
"""

from collections import defaultdict
from itertools import groupby
from typing import NamedTuple

import numpy as np

from runner.console.wording import duration, printable
from runner.report.charts.plot import Axis, Mark, Plot, duration_axis
from runner.report.core_time import time_spent
from runner.report.data import CampaignData
from runner.report.overview import kind_of, saved_by
from runner.storage.records import Run

_WIDTH, _LEFT = 1166, 72
_STOP_STRIP = 16
_MOST_LANES = 128
_MOST_BARS = 1500
"""Beyond this many runs, a lane shows what its rank was doing at each pixel, without tooltips."""


class Timeline(NamedTuple):
    lanes: Plot
    savings: Plot
    ranks: int
    ranks_shown: int


def timeline(campaign: CampaignData) -> Timeline | None:
    by_rank, stops, beginnings, elapsed = defaultdict(list), defaultdict(list), {}, 0.0
    runs: list[Run] = []  # with their times on this axis
    ordered = sorted(campaign.all_runs, key=lambda traced: (traced.origin.attempt, traced.run.started))
    for attempt, group in groupby(ordered, lambda traced: traced.origin.attempt):
        own, beginnings[attempt] = list(group), elapsed
        shift = elapsed - own[0].run.started
        for run, origin, _ in own:
            runs.append(run := run._replace(started=run.started + shift, ended=run.ended + shift))
            elapsed = max(elapsed, run.ended)
            if run.status != "skipped":
                by_rank[origin.rank].append(run)
            if run.status in ("stopped", "skipped"):
                stops[run.task.case, attempt].append(run)
    if not by_rank:
        return None
    clock, ranks = duration_axis(elapsed, 10), sorted(by_rank)[:: -(-len(by_rank) // _MOST_LANES)]
    lanes = _lanes(campaign, {rank: by_rank[rank] for rank in ranks}, clock)
    # A wedge above the lanes marks where a case was closed, and its other tasks with it.
    stops_by_pixel = {round(float(lanes.x(min(run.ended for run in own)))): own for own in stops.values()}
    for x, stopped in stops_by_pixel.items():
        tip = _tip(campaign, stopped, f"ended with {len(stopped):,} more to stop or skip")
        lanes.marks.append(Mark(f"M{x} {lanes.top + 12}l-4 -9h8z", "bar wedge", tip))
    savings = _savings(campaign, runs, clock)
    for attempt, moment in list(beginnings.items())[1:]:
        for plot in (lanes, savings):
            plot.marks.append(
                Mark(f"M{plot.x(moment):g} 0V{plot.bottom}", "line resumed", f"attempt {attempt}")
            )
    return Timeline(lanes, savings, len(by_rank), len(ranks))


def _lanes(campaign: CampaignData, by_rank: dict[int, list[Run]], clock: Axis) -> Plot:
    pitch = max(3, min(28, 384 // len(by_rank)))
    depth, height = pitch * len(by_rank), pitch - max(1, pitch // 7)
    labels = [(depth - (lane + 0.5) * pitch, f"rank {rank}") for lane, rank in enumerate(by_rank)]
    y_axis = Axis(0, depth + _STOP_STRIP, labels[:: -(-20 // pitch)])
    plot = Plot(_WIDTH, depth + _STOP_STRIP + 30, clock, y_axis, _LEFT)
    detailed = sum(map(len, by_rank.values())) <= _MOST_BARS
    for lane, runs in enumerate(by_rank.values()):
        base = plot.top + _STOP_STRIP + lane * pitch + height
        pixels: dict[tuple[int, str], np.ndarray] = defaultdict(lambda: np.zeros(_WIDTH, bool))
        spans = plot.x([(run.started, run.ended) for run in runs]).tolist()
        for run, (start, end) in zip(runs, spans, strict=True):
            if detailed:
                ended = f"{run.task.method}, seed {run.task.seed}: {run.status} after {duration(run.time)}"
                plot.marks.append(
                    Mark(
                        _bar(start, end - 0.7, base, height),
                        f"bar {kind_of(run)}",
                        _tip(campaign, [run], ended),
                    )
                )
            elif end - start < 1 and run.status != "limit":  # an early stop between two pixels gets a notch
                pixels[height // 2, kind_of(run)][round(end)] = True
            else:
                pixels[height, kind_of(run)][round(start) : round(end)] = True
        for (tall, kind), covered in sorted(pixels.items(), reverse=True):
            stretches = np.flatnonzero(np.diff(covered, prepend=False)).reshape(-1, 2).tolist()
            plot.marks.append(
                Mark("".join(_bar(start, end, base, tall) for start, end in stretches), f"bar {kind}")
            )
    return plot


def _bar(start: float, end: float, base: int, height: int) -> str:
    return f"M{start:g} {base}H{max(end, start + 0.6):g}v-{height}H{start:g}"


def _tip(campaign: CampaignData, runs: list[Run], text: str) -> str:
    name = campaign.manifest.cases[runs[0].task.case].name
    saved = sum(saved_by(run, campaign) for run in runs)
    return f"{printable(name)}\n{text}{f', saving {duration(saved)}' if saved else ''}"


def _savings(campaign: CampaignData, runs: list[Run], clock: Axis) -> Plot:
    moments, ends = np.linspace(0, clock.high, _WIDTH - _LEFT), np.array([run.ended for run in runs])
    used = time_spent(ends - [run.time for run in runs], ends, moments)
    savings = [saved_by(run, campaign) for run in runs]
    saved = np.histogram(ends, [-np.inf, *moments], weights=savings)[0].cumsum()
    plot = Plot(_WIDTH, 170, clock, duration_axis(1.05 * (used + saved)[-1], 4), _LEFT)
    for style, below, amount in (("saved", used, saved), ("used", 0 * used, used)):
        if amount[-1] or style == "used":
            plot.band(moments, below, below + amount, style)
            plot.steps(moments, below + amount, style, f"{style}: {duration(amount[-1])}")
    return plot
