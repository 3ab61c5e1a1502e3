"""What each rank did and when, and the core time that early stops saved.

The attempts of a resumed campaign follow one another on one axis, without the pauses between them.
"""

from collections import defaultdict
from itertools import groupby
from typing import NamedTuple

import numpy as np

from runner.console.wording import duration, printable
from runner.report.charts.plot import Axis, Mark, Plot, duration_axis
from runner.report.course import time_spent
from runner.report.history import History
from runner.report.overview import KINDS, kind_of, saved_by
from runner.report.turns import Floats, Turn

_WIDTH, _LEFT = 1166, 72
_MOST_LANES = 128
_MOST_BARS = 1500
"""Beyond this many runs, a lane shows what its rank was doing at each pixel, without tooltips."""
_STOP_STRIP = 16


class Timeline(NamedTuple):
    lanes: Plot
    savings: Plot
    ranks: int
    ranks_shown: int


class _Span(NamedTuple):
    start: float
    end: float
    turn: Turn


def timeline(history: History) -> Timeline | None:
    spans, resumptions = _spans(history.turns)
    by_rank = defaultdict(list)
    for span in spans:
        if span.turn.run.status != "skipped":
            by_rank[span.turn.origin.rank].append(span)
    if not by_rank:
        return None
    clock = duration_axis(max(span.end for span in spans), 10)
    ranks = sorted(by_rank)[:: -(-len(by_rank) // _MOST_LANES)]
    lanes, savings = (
        _lanes(history, {rank: by_rank[rank] for rank in ranks}, clock),
        _savings(history, spans, clock),
    )
    _mark_stops(history, lanes, spans)
    for plot in (lanes, savings):
        for attempt, moment in resumptions[1:]:
            plot.marks.append(
                Mark(f"M{plot.x(moment):g} 0V{plot.bottom}", "line resumed", f"attempt {attempt}")
            )
    return Timeline(lanes, savings, len(by_rank), len(ranks))


def _spans(turns: list[Turn]) -> tuple[list[_Span], list[tuple[int, float]]]:
    """The runs in order of their start, and where each attempt begins."""
    spans, beginnings, elapsed = [], [], 0.0
    ordered = sorted(turns, key=lambda turn: (turn.origin.attempt, turn.run.started))
    for attempt, group in groupby(ordered, lambda turn: turn.origin.attempt):
        own = list(group)
        shift = elapsed - own[0].run.started
        beginnings.append((attempt, elapsed))
        spans += [_Span(turn.run.started + shift, turn.run.ended + shift, turn) for turn in own]
        elapsed = max(turn.run.ended for turn in own) + shift
    return spans, beginnings


def _lanes(history: History, by_rank: dict[int, list[_Span]], clock: Axis) -> Plot:
    pitch = max(3, min(28, 384 // len(by_rank)))
    depth = pitch * len(by_rank)
    labels = [(depth - (lane + 0.5) * pitch, f"rank {rank}") for lane, rank in enumerate(by_rank)]
    lanes = Axis(0, depth + _STOP_STRIP, labels[:: -(-20 // pitch)])
    plot = Plot(_WIDTH, depth + _STOP_STRIP + 30, clock, lanes, left=_LEFT)
    detailed = sum(map(len, by_rank.values())) <= _MOST_BARS
    for lane, spans in enumerate(by_rank.values()):
        top, height = plot.top + _STOP_STRIP + lane * pitch, pitch - max(1, pitch // 7)
        starts, ends = plot.x([span.start for span in spans]), plot.x([span.end for span in spans])
        if detailed:
            plot.marks += [
                Mark(
                    _bar(start, end - 0.7, top, height), f"bar {kind_of(span.turn.run)}", _tip(history, span)
                )
                for start, end, span in zip(starts, ends, spans, strict=True)
            ]
        else:
            plot.marks += [
                Mark("".join(_bar(start, end, top, height) for start, end in stretches), f"bar {kind}")
                for kind, stretches in _stretches(plot, spans).items()
            ]
            plot.marks += _brief_runs(spans, starts, ends, top + height - height // 2, height // 2)
    return plot


def _stretches(plot: Plot, spans: list[_Span]) -> dict[str, list[tuple[int, int]]]:
    """By kind of run: the pixels, from and to, in whose middle the rank was at one."""
    pixels = plot.right - plot.left
    moments = (np.arange(pixels) + 0.5) / pixels * plot.x_axis.high
    current = np.searchsorted([span.start for span in spans], moments, "right") - 1
    busy = (current >= 0) & (moments <= np.array([span.end for span in spans])[current])
    kinds = np.where(busy, np.array([KINDS.index(kind_of(span.turn.run)) for span in spans])[current], -1)
    stretches, start = defaultdict(list), plot.left
    for kind, alike in groupby(kinds.tolist()):
        end = start + len(list(alike))
        if kind >= 0:
            stretches[KINDS[kind]].append((start, end))
        start = end
    return stretches


def _brief_runs(spans: list[_Span], starts: Floats, ends: Floats, top: int, height: int) -> list[Mark]:
    """Early stops are the runs most likely to fall between two pixels, so they get a notch in the lane."""
    notches = defaultdict(set)
    for span, start, end in zip(spans, starts.tolist(), ends.tolist(), strict=True):
        if end - start < 1 and span.turn.run.status != "limit":
            notches[kind_of(span.turn.run)].add(int(end))
    return [
        Mark("".join(_bar(x, x + 1, top, height) for x in sorted(pixels)), f"bar {kind}")
        for kind, pixels in notches.items()
    ]


def _bar(start: float, end: float, top: int, height: int) -> str:
    return f"M{start:g} {top}H{max(end, start + 0.6):g}v{height}H{start:g}"


def _tip(history: History, span: _Span) -> str:
    run = span.turn.run
    name, saved = history.manifest.cases[run.task.case].name, saved_by(run, history)
    ending = f"{run.status} after {duration(run.time)}{f', saving {duration(saved)}' if saved else ''}"
    return f"{printable(name)}\n{run.task.method}, seed {run.task.seed}: {ending}"


def _mark_stops(history: History, plot: Plot, spans: list[_Span]) -> None:
    """A wedge above the lanes wherever a case ended and took its other tasks with it."""
    spared = defaultdict(list)
    for span in spans:
        if span.turn.run.status in ("stopped", "skipped"):
            spared[span.turn.run.task.case, span.turn.origin.attempt].append(span)
    tips = {}
    for (key, _), own in spared.items():
        saved = sum(saved_by(span.turn.run, history) for span in own)
        tips[round(float(plot.x(min(span.end for span in own))))] = (
            f"{printable(history.manifest.cases[key].name)}\n"
            f"ended with {len(own):,} more to stop or skip{f', saving {duration(saved)}' if saved else ''}"
        )
    plot.marks += [Mark(f"M{x} {plot.top + 12}l-4 -9h8z", "bar wedge", tip) for x, tip in tips.items()]


def _savings(history: History, spans: list[_Span], clock: Axis) -> Plot:
    moments = np.linspace(0, clock.high, _WIDTH - _LEFT)
    ends = np.array([span.end for span in spans])
    used = time_spent(ends - [span.turn.run.time for span in spans], ends, moments)
    saved = _running_total(ends, [saved_by(span.turn.run, history) for span in spans], moments)
    plot = Plot(_WIDTH, 170, clock, duration_axis(1.05 * (used + saved)[-1], 4), left=_LEFT)
    plot.band(moments, used, used + saved, clock.high, "saved")
    plot.band(moments, np.zeros(len(used)), used, clock.high, "used")
    if saved[-1]:
        plot.steps(moments, used + saved, clock.high, "saved", f"saved: {duration(saved[-1])}")
    plot.steps(moments, used, clock.high, "used", f"used: {duration(used[-1])}")
    return plot


def _running_total(times: Floats, amounts: list[float], moments: Floats) -> Floats:
    slots = moments.searchsorted(times).clip(max=len(moments) - 1)
    return np.bincount(slots, amounts, len(moments)).cumsum(dtype=float)
