"""The equations, and each subsystem's figures put into them. Every result is the engine's own."""

from collections.abc import Iterator
from typing import NamedTuple

import sparewise as sw
from sparewise.model.design import StageDesign, chosen_of, subsystems_of
from sparewise.model.kinds.voted import Voted

EQUATIONS = {
    "Symbols": "A subsystem acts while k of its n units do, and fails with m = n − k + 1 of them. T is the test "
    "interval, c the test coverage, and L the life, or T if that is longer. λD = λDU + λDD. Rates are per hour, times "
    "are in hours, and a year has 8,760.",
    "Hidden time": "h(i) = c (T / (i + 1) + MTTR) + (1 − c) (L / (i + 1) + MTTR)",
    "Down time": "t(i) = (λDU h(i) + λDD MTTR) / λD",
    "PFDavg, k = n": "n λD t(1)",
    "PFDavg, k < n": "independent + common cause",
    "Independent": "n! / (k − 1)! × [(1 − β) λDU + (1 − βD) λDD]^m × t(1) × … × t(m)",
    "Common cause": "β λDU h(1) + βD λDD MTTR",
    "Trips a year": "8760 × (k C(n, k) [(1 − β) λS]^k MTTR^(k − 1) + β λS)",
    "Cost": "n × (unit cost + test cost × life / T)",
    "The function": "Its PFDavg, trips and cost are the sums over the subsystems. The risk reduction is 1 / PFDavg.",
    "SIL by PFD": "SIL 1, 2, 3 and 4 need a PFDavg below 1e-1, 1e-2, 1e-3 and 1e-4.",
    "SIL by fault tolerance": "SIL 1, 2, 3 and 4 need n − k of at least 0, 0, 1 and 2 in every subsystem. Where a "
    "row gives a min_hft, that is what every level needs of it.",
}
SOURCE = "The PFDavg follows the simplified equations of IEC 61508-6, annex B."


class Line(NamedTuple):
    name: str
    working: str  #: the equation with its figures; empty for an input
    value: float
    unit: str = ""


class Working(NamedTuple):
    stage: StageDesign
    inputs: list[Line]
    results: list[Line]


def figure(value: float) -> str:
    """With digits enough to repeat a step."""
    if value and abs(value) < 0.01:
        mantissa, _, power = f"{value:.5e}".partition("e")
        return f"{mantissa.rstrip('0').rstrip('.')}e{int(power)}"
    return f"{value:.10g}" if value >= 1e5 else f"{value:.6g}"


def workings(design: sw.Design) -> list[Working]:
    table, found = design.system.table, []
    rows = chosen_of(design).part.tolist()
    for stage, kind, row in zip(design.stages, subsystems_of(design).values(), rows, strict=True):
        inputs, results = [*_inputs(kind)], [*_pfd(kind), *_trips(kind)]
        if "cost" in stage.usage:
            cost, test = (float(table[x].iloc[row] or 0) if x in table else 0.0 for x in ("cost", "test_cost"))
            inputs += [Line("unit cost", "", cost), *[Line("test cost", "", test)] * bool(test)]
            each = figure(cost)
            if test:
                each = f"({each} + {figure(test)} × {figure(kind.life)} / {figure(kind.vote.interval or 0)})"
            results.append(Line("cost", f"{kind.vote.n} × {each}", stage.usage["cost"]))
        found.append(Working(stage, inputs, results))
    return found


def _inputs(kind: Voted) -> Iterator[Line]:
    k, n, interval = kind.vote
    if interval is not None:
        yield from (Line("k", "", k), Line("n", "", n), Line("T", "", interval, "h"))
        yield from (Line("λDU", "", kind.undetected, "/h"), Line("λDD", "", kind.detected, "/h"))
        yield from (Line("MTTR", "", kind.mttr, "h"), Line("c", "", kind.coverage))
        if kind.coverage < 1:
            yield Line("L", "", max(kind.life, interval), "h")
        yield from (Line("β", "", kind.beta or 0), Line("βD", "", kind.beta_detected))
    if kind.safe is not None:
        yield Line("λS", "", kind.safe, "/h")
    if kind.min_hft is not None:
        yield Line("min_hft", "", kind.min_hft)


def _pfd(kind: Voted) -> Iterator[Line]:
    k, n, interval = vote = kind.vote
    terms, orders = kind.terms(vote), range(1, n - k + 2)
    if interval is None:
        yield Line("PFDavg", "as the table gives it", sum(terms))
        return
    du, dd, mttr, c = map(figure, (kind.undetected, kind.detected, kind.mttr, kind.coverage))
    beta, beta_d = figure(kind.beta or 0), figure(kind.beta_detected)
    for i in orders:
        hidden = f"{figure(interval)} / {i + 1} + {mttr}"
        if kind.coverage < 1:
            hidden = f"{c} × ({hidden}) + (1 − {c}) × ({figure(max(kind.life, interval))} / {i + 1} + {mttr})"
        yield Line(f"h({i})", hidden, kind.hidden(vote, i), "h")
    for i in orders:
        down = f"({du} × {figure(kind.hidden(vote, i))} + {dd} × {mttr}) / ({du} + {dd})"
        yield Line(f"t({i})", down if kind.undetected or kind.detected else "0", kind.down(vote, i), "h")
    downs = " × ".join(figure(kind.down(vote, i)) for i in orders)
    if k == n:
        yield Line("PFDavg", f"{n} × ({du} + {dd}) × {downs}", sum(terms))
        return
    own = f"[(1 − {beta}) × {du} + (1 − {beta_d}) × {dd}]^{len(orders)}"
    yield Line("independent", f"{n}! / {k - 1}! × {own} × {downs}", terms.independent)
    shared = f"{beta} × {du} × {figure(kind.hidden(vote))} + {beta_d} × {dd} × {mttr}"
    yield Line("common cause", shared, terms.common_cause)
    yield Line("PFDavg", " + ".join(map(figure, terms)), sum(terms))


def _trips(kind: Voted) -> Iterator[Line]:
    if kind.safe is not None:
        (k, n, _), beta, safe = kind.vote, figure(kind.beta or 0), figure(kind.safe)
        own = f"{n} × (1 − {beta}) × {safe}"
        if k > 1:
            own = f"{k} × C({n}, {k}) × [(1 − {beta}) × {safe}]^{k} × {figure(kind.mttr)}^{k - 1}"
        yield Line("trips a year", f"8760 × ({own} + {beta} × {safe})", kind.trips(kind.vote))
