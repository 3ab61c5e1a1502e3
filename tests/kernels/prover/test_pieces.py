"""Proofs that are split among workers, cut short by kills, and put together again."""

import pickle
import random
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from benchmarks.small_cases import knotty_case, optimum
from kernels.certificates.frontier import Frontier, proved_bound
from kernels.certificates.piece import ROOT, OpenNode, Piece, Summary
from kernels.checker import InvalidProof, check, check_piece, mps_text
from kernels.model import Case, make_distances
from kernels.model.objective import evaluate
from kernels.problems import PROBLEMS
from kernels.prover import Subtree, new_prover, schedule
from tests import plain
from tests.kernels.proving import Recorder, decide, proved


@pytest.fixture(autouse=True)
def hurried(monkeypatch):
    """A poll and a piece after every step."""
    monkeypatch.setattr(schedule, "_POLL_SECONDS", 0.0)
    monkeypatch.setattr(schedule, "_PIECE_SECONDS", 0.0)
    monkeypatch.setattr(schedule, "_SECONDS_BEFORE_SHARING", 0.0)


class Cluster(Recorder):
    """Three workers that take turns. They are stopped at random, and some of their pieces are lost."""

    def __init__(self, case, incumbent, seed, loss=0.0):
        super().__init__(case, incumbent)
        self.random, self.loss = random.Random(seed), loss
        self.pieces, self.frontier, self.gifts, self.warm_starts = [], Frontier(), {}, 0

    def poll(self):
        return self.random.random() > 0.02

    def idle(self):
        return self.random.choice([0, 0, 0, 1, 3])

    def store(self, piece):
        piece = Piece.from_arrays(piece.to_arrays())
        check_piece(self.case, piece)
        if self.random.random() >= self.loss:
            self.pieces.append(piece)
            self.frontier.add(piece.summary)

    def give(self, subtree):
        assert self.loss or subtree.node in self.frontier.open
        self.gifts[subtree.node] = pickle.loads(pickle.dumps(subtree))

    def finish(self):
        provers = [new_prover(self.case) for _ in range(3)]
        while self.frontier.open and self.lower_bound < self.incumbent.value:
            nodes = sorted(self.frontier.open, key=repr)
            nodes = self.random.sample(nodes, min(len(nodes), self.random.randint(1, 3)))
            subtrees = [self.gifts.pop(node, Subtree(node)) for node in nodes]
            self.warm_starts += sum(subtree.warm_start is not None for subtree in subtrees)
            worker = self.random.randrange(3)
            if self.random.random() < 0.2:
                provers[worker] = new_prover(self.case)
            assert provers[worker].run(subtrees, self, self)
        return self.frontier.lower_bound or self.lower_bound


@cache
def bushy_case():
    """A covering problem with a tree of some dozens of nodes, and an optimal solution."""
    case = Case(PROBLEMS["pcp"], make_distances(np.random.default_rng(0).integers(0, 100, (150, 40))), 7)
    return case, proved(case).incumbent


def split_proof(seed=0):
    cluster = Cluster(*bushy_case(), seed)
    assert cluster.finish() == cluster.incumbent.value
    assert len(cluster.pieces) > 5
    return cluster


@pytest.mark.parametrize("problem", PROBLEMS)
def test_splits_and_kills_end_at_the_optimum_from_any_incumbent(problem, node_solver):
    split = 0
    for seed in range(8):
        case = knotty_case(problem, seed)
        best = optimum(case)
        start = decide(case, best) if seed % 2 and best < case.unserved else None
        cluster = Cluster(case, start or evaluate(case, plain.random_centers(case, seed)), seed, loss=0.1)
        assert cluster.finish() == cluster.incumbent.value == best
        if cluster.frontier.lower_bound:
            split += 1
            summaries = [piece.summary for piece in cluster.pieces]
            cluster.random.shuffle(summaries)
            assert proved_bound(Frontier(summaries).pieces) == proved_bound(cluster.frontier.pieces) == best
    assert split


def test_subtrees_move_with_their_warm_starts_and_the_progress_reaches_one():
    cluster = split_proof()
    assert cluster.warm_starts > 2
    frontier, progress = Frontier(), [0.0]
    assert frontier.seconds_left is None
    for piece in cluster.pieces:
        frontier.add(piece.summary)
        progress.append(frontier.progress)
    assert np.diff(progress).min() > -1e-9
    assert (progress[-1], frontier.seconds_left) == (1, 0)
    assert "ENDATA" in mps_text(cluster.case, cluster.pieces)


def test_a_missing_repeated_or_foreign_piece_fails():
    summaries = [piece.summary for piece in split_proof().pieces]
    bound = proved_bound(reversed(summaries))
    for index, summary in enumerate(summaries):
        with pytest.raises(InvalidProof, match="missing"):
            proved_bound(summaries[:index] + summaries[index + 1 :])
        with pytest.raises(InvalidProof, match="repeated"):
            proved_bound([*summaries, summary])
    foreign = Summary(bound - 1, (OpenNode(3, b"\xff"),), ())
    with pytest.raises(InvalidProof, match="foreign"):
        proved_bound([*summaries, foreign])
    assert Frontier([foreign, *summaries, *summaries]).lower_bound == bound


def test_the_bound_is_that_of_the_least_radius_and_lower_pieces_can_be_left_out():
    child = OpenNode(1, b"\x80")
    summaries = [Summary(9, (ROOT,), (child,)), Summary(7, (child,), ())]
    assert proved_bound(summaries) == 8
    assert Frontier(summaries, radius=8).open == {child}


def test_pieces_cannot_close_each_other_in_a_circle():
    with pytest.raises(InvalidProof, match="not below"):
        Summary(5, (ROOT,), (ROOT,))


def test_a_piece_is_tied_to_its_case_its_radius_and_its_boxes():
    cluster = split_proof()
    case, first = cluster.case, cluster.pieces[0]
    with pytest.raises(InvalidProof):
        check(case, first.steps)
    with pytest.raises(InvalidProof, match="leaves a node open"):
        check(case, replace(first.steps, kind="tree"))
    node, *others = first.summary.opened
    for change in (
        {"opened": tuple(others)},
        {"opened": (replace(node, closed=b"\xff" * 5), *others)},
        {"opened": (replace(node, groups=((0, 1, 2),)), *others)},
        {"roots": (OpenNode(1), ROOT)},
        {"radius": first.summary.radius + 1},
    ):
        with pytest.raises(InvalidProof):
            check_piece(case, replace(first, summary=replace(first.summary, **change)))
    closing = next(
        piece for piece in cluster.pieces if len(piece.steps.term_rows) and not piece.summary.opened
    )
    with pytest.raises(InvalidProof):
        check_piece(case, replace(closing, summary=replace(closing.summary, roots=(ROOT,))))
    with pytest.raises(InvalidProof):
        check_piece(replace(case, distances=make_distances(case.distances.by_client[::-1])), closing)


def test_a_summary_that_is_cut_short_or_too_long_is_invalid():
    summary = Summary(5, (ROOT,), (OpenNode(2, b"\x01", b"\xff" * 9, ((3, 4),), 0.25),))
    array = summary.to_array()
    assert Summary.from_array(array) == summary
    for damaged in (*(array[:end] for end in range(len(array))), np.append(array, 0)):
        with pytest.raises(InvalidProof, match="damaged"):
            Summary.from_array(damaged)
