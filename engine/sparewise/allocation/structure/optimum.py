"""The optimum of a network. Listings are cut hopefully, and the cut is lowered until the answer does not rest on it."""

import math
from contextlib import suppress
from dataclasses import replace

import numpy as np

from sparewise.allocation.exact.auto import best_of
from sparewise.allocation.exact.program import Program
from sparewise.allocation.stages.generate import mixes
from sparewise.allocation.stages.mixing import watched_by
from sparewise.allocation.structure.bounding import CutBound
from sparewise.allocation.structure.climbing import Climbed, Climber
from sparewise.allocation.structure.folding import Folded, folded, largest
from sparewise.allocation.structure.listing import BOUND, EXACT, SAMPLE, Listing, Terms, TooHard
from sparewise.allocation.structure.merging import merged
from sparewise.allocation.structure.proving import Prover
from sparewise.allocation.structure.reducing import Lister, stage_options
from sparewise.allocation.structure.searching import searched
from sparewise.model.kinds.mixed import Scope
from sparewise.model.options import Options
from sparewise.model.question import Outcome, Question
from sparewise.model.structure.blocks import NETWORK, PARALLEL, SERIES, STAGE, Block
from sparewise.model.structure.compiling import FEW_BLOCKS
from sparewise.model.structure.cuts import cut_sets
from sparewise.model.whole import require_coherent, system_loss
from sparewise.support.amounts import LARGEST_TOTAL
from sparewise.support.arrays import Ints
from sparewise.support.errors import LimitError, OutOfTime
from sparewise.support.limits import TIE
from sparewise.support.watch import Watch, portion

#: Exact listings leave this much of the time for a sample and a bound, should they not end; but never over half.
_SHARE_SPARED, _SECONDS_SPARED = 0.2, 5
_LONG = 150  # nodes of a network, from which the search leaves a share of the time for climbing and a bound


def network_optimum(question: Question, negligible: float, watch: Watch) -> tuple[Options, Outcome]:
    """The stages' options, and the best choice among them."""
    system = question.system
    assert system.network is not None
    require_coherent(system, "Optimisation")
    top = folded(system.network)
    searched_plainly = top.diagram is not None and not mixes(system)  # where long lists cost less than a second search
    guess = (1e-12 if searched_plainly else 1e-4) if question.target is None else min(question.cap, 1)
    cut = guess * 1e-3 / len(top.blocks)
    while True:
        cut = cut if cut > negligible else 0.0
        scope = Scope(cut, question.limits if question.budgets else None, watched_by(question))
        options = stage_options(system, negligible, scope)
        outcome, hoped = _Attempt(question, top, options, cut, watch).run()
        if outcome.choice is None:
            return options, outcome
        loss = system_loss(system, options.loss[outcome.choice])
        holds = loss <= question.cap if question.target is not None else True
        if not cut or (holds and (loss <= hoped * (1 + TIE / 5) or not outcome.proven)):
            return options, outcome
        if watch.expired() and holds:  # what was hoped for is a bound
            price = float(question.prices(options)[outcome.choice].sum())
            return options, Outcome(outcome.choice, False, hoped if question.target is None else price)
        cut = min(cut / 100, max(hoped * 1e-3 / len(top.blocks), cut**1.5) if hoped else cut**1.5)


def _as_good(listing: Listing, cost: Ints) -> int:
    """The most reliable row that costs no more than this."""
    return int(np.where((listing.cost <= cost).all(axis=1), listing.q, 2).argmin())


class _Attempt:
    def __init__(self, question: Question, top: Folded, options: Options, cut: float, watch: Watch) -> None:
        self.question, self.top, self.options, self.watch = question, top, options, watch
        price = question.prices(options)
        same = [column for column in question.budgets if np.array_equal(options.use[:, column], price)][:1]
        others = [column for column in question.budgets if column not in same]
        #: The price comes first. Under budgets it only decides between designs that tie.
        self.costs = np.column_stack([price, options.use[:, others]])
        self.limits = np.array([question.budgets[same[0]] if same else LARGEST_TOTAL, *question.limits[others]])
        self.slack = self.limits - np.minimum.reduceat(self.costs, options.starts).sum(axis=0)
        assert question.system.network is not None
        self.network, self.largest = question.system.network, largest(question.system.network)
        self.is_short = self.largest < (_LONG if options.stages > FEW_BLOCKS else math.inf)
        left = watch.seconds_left
        for_exact = max(min(left * (1 - _SHARE_SPARED), left - _SECONDS_SPARED), left / 2)
        self.terms = Terms(cut, True, self.slack, Watch(for_exact))
        self.cap = None if question.target is None else question.cap

    def run(self) -> tuple[Outcome, float]:
        """The outcome, and the loss that the listings give its design."""
        if (self.slack < 0).any():
            return Outcome(None), math.inf
        if self.is_short:
            return self._searched()
        terms = self.terms if mixes(self.question.system) else self.terms._replace(cut=0.0)
        stages = Lister(self.options, self.costs, terms).of_stages(range(self.options.stages))
        floor = self.network.loss([float(listing.loss[-1]) for listing in stages])
        if floor > self.question.cap or floor == math.inf:
            return Outcome(None), math.inf
        climber, least = Climber(self.network, stages, self.slack), sum(int(x.least[0]) for x in stages)
        best, bound = climber.first(self.cap, self._share(0.3)), floor if self.cap is None else least
        if Prover.suits(climber) and climber.allowed(best, self.cap):  # a few units are soonest placed this way
            prover = Prover(climber, self.slack, self.cap, best)
            is_proven, best = prover.proves(Watch(min(self.watch.seconds_left / 5, 1))), prover.best
            if is_proven:
                return Outcome(climber.choice(best)), best.loss
        if self.largest < math.inf and not self.watch.expired():
            known, hoped = self._searched_below(int(best.extra[0]) if climber.allowed(best, self.cap) else None)
            if known.proven:
                return known, hoped
            bound = max(bound, known.bound)
            if known.choice is not None:
                picks = [_as_good(x, self.costs[row]) for x, row in zip(stages, known.choice, strict=True)]
                best = min(best, climber.design(climber.starts + picks), key=lambda x: climber.rank(x, self.cap))
        return self._unsearched(climber, best, bound, least)

    def _share(self, share: float) -> Watch:
        return Watch(self.watch.seconds_left * share)

    def _searched_below(self, extra: int | None) -> tuple[Outcome, float]:
        """The search of a long network, which leaves time over. A design at this `extra` price is known."""
        watch, limits = self._share(0.7), self.limits
        self.terms = self.terms._replace(watch=watch)
        if self.cap is not None and extra is not None:
            self.limits = np.append(limits[0] - self.slack[0] + extra, limits[1:])
        try:
            with portion(0.75):
                return self._solved(EXACT, watch)
        except (TooHard, OutOfTime):
            return Outcome(None, False), math.inf
        finally:
            self.limits = limits

    def _unsearched(self, climber: Climber, best: Climbed, bound: float, least: int) -> tuple[Outcome, float]:
        """Improve on a design and on a bound, for as long as there is time. `least` is the least price."""
        proven = False
        with suppress(OutOfTime), portion(0.5):
            best = climber.traded(best, self.cap, self._share(0.3))
        if not climber.allowed(best, self.cap):
            if self.watch.expired():
                return Outcome(None, False), math.inf
            raise LimitError(
                "No design was found that meets all that is asked, and the structure is too large to prove that there "
                "is none. Ease the target or a budget."
            )
        with suppress(LimitError), portion(0.5):
            cuts = CutBound(self.network, climber.stages, self.options.loss[climber.choice(best)])
            if self.cap is None:
                bound = max(bound, cuts.least_loss(self.slack, self._share(0.5)))
            else:
                bound = max(bound, least + math.ceil(cuts.least_extra(self.cap, self._share(0.5))))
        if Prover.suits(climber):
            with suppress(OutOfTime), portion(0.9):
                prover = Prover(climber, self.slack, self.cap, best)
                bound = max(bound, prover.least_loss()) if self.cap is None else bound
                proven, best = prover.proves(self.watch), prover.best
        value = best.loss if self.cap is None else least + int(best.extra[0])
        return Outcome(climber.choice(best), proven, value if proven else min(bound, value)), best.loss

    def _searched(self) -> tuple[Outcome, float]:
        try:
            return self._solved(EXACT, self.watch)
        except TooHard:
            found, hoped = self._solved(SAMPLE, Watch(max(self.watch.seconds_left / 3, 0.2)))
            best = Outcome(None, False)
            with suppress(OutOfTime):
                best = self._solved(BOUND, Watch(max(self.watch.seconds_left / 2, 0.2)))[0]
            if found.choice is None and (best.choice is not None or not best.proven):
                raise
            return (best, hoped) if found.choice is None else (Outcome(found.choice, False, best.bound), hoped)

    def _solved(self, mode: str, watch: Watch) -> tuple[Outcome, float]:
        lister = Lister(self.options, self.costs, self.terms._replace(mode=mode, hopeful=mode != SAMPLE))
        listings = [lister.listed(block, whole=self.top.diagram is None) for block in self.top.blocks]
        if self.top.diagram is None:
            listings = [listing.take(np.isfinite(listing.loss)) for listing in listings]
            picks, proven, bound = self._in_series(listings, watch)
        else:
            picks, proven, bound = searched(self.top.diagram, listings, self.limits, self.cap, watch)
            if picks is not None and not proven and (self.is_short or watch.seconds > 3):
                with suppress(LimitError):
                    bound = max(bound, self._bound_by_cuts(listings, picks))
        if picks is None:
            return Outcome(None, proven, bound), math.inf
        choice = np.empty((1, self.options.stages), np.int64)
        for listing, row in zip(listings, picks.tolist(), strict=True):
            listing.fill(choice, np.array([row]))
        losses = [float(listing.loss[row]) for listing, row in zip(listings, picks.tolist(), strict=True)]
        whole = Block(SERIES) if self.top.diagram is None else Block(NETWORK, diagram=self.top.diagram.reduced)
        hoped = whole.combined(losses)
        price = sum(int(listing.cost[row, 0]) for listing, row in zip(listings, picks.tolist(), strict=True))
        return Outcome(choice[0], proven, bound if not proven else hoped if self.cap is None else price), hoped

    def _bound_by_cuts(self, listings: list[Listing], picks: Ints) -> float:
        """The network is no better than a series of its cut sets that share no block, with the other blocks perfect."""
        assert self.top.diagram is not None
        levels = tuple(Block(STAGE, stage=level) for level in range(len(listings)))
        losses = [min(float(listing.loss[row]), 700) for listing, row in zip(listings, picks.tolist(), strict=True)]
        terms, left, relaxed = self.terms._replace(watch=Watch(1)), set(range(len(listings))), []
        for _, cut in cut_sets(Block(NETWORK, levels, diagram=self.top.diagram.reduced), losses, 200):
            if cut and left.issuperset(cut):
                left -= set(cut)
                relaxed.append(merged(PARALLEL, [listings[level] for level in cut], terms))
        for listing in (listings[level] for level in left):
            relaxed.append(replace(listing.take(np.zeros(1, np.int64)), cost=listing.least[None], loss=np.zeros(1)))
        relaxed = [listing.take(np.isfinite(listing.loss)) for listing in relaxed]
        rows, proven, bound = self._in_series(relaxed, Watch(1))
        if rows is None or not proven:
            return bound
        values = (listing.loss if self.cap is None else listing.cost[:, 0] for listing in relaxed)
        return float(sum(own[row] for own, row in zip(values, rows.tolist(), strict=True)))

    def _in_series(self, listings: list[Listing], watch: Watch) -> tuple[Ints | None, bool, float]:
        sizes = list(map(len, listings))
        if not all(sizes):
            return None, True, 0.0
        loss, cost = (np.concatenate(arrays) for arrays in zip(*((x.loss, x.cost) for x in listings), strict=True))
        rows = np.concatenate(list(map(np.arange, sizes)))
        options = Options.of(np.arange(len(sizes)).repeat(sizes), loss, cost, rows, rows)
        if (options.least_use.sum(axis=0) > self.limits).any() or options.least_loss.sum() > self.question.cap:
            return None, True, 0.0
        binding = np.flatnonzero(self.limits < np.maximum.reduceat(cost, options.starts).sum(axis=0))
        cap = None if self.cap is None else min(self.cap, float(loss.sum()) + 1)
        found = best_of(Program(options, cost[:, binding], self.limits[binding], cost[:, 0], cap), watch)
        return None if found.choice is None else rows[found.choice], found.proven, found.bound
