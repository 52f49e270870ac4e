"""The options of a system, over a range of units that the question decides."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import chain

import numpy as np

from sparewise.allocation.exact.dominance import undominated
from sparewise.allocation.stages.nests import Nest, inner_terms, one_unit_options
from sparewise.allocation.stages.shelves import shelf_options
from sparewise.allocation.stages.stocks import stock_options
from sparewise.model.built import check_totals
from sparewise.model.kinds import active, mixed
from sparewise.model.kinds.active import Active
from sparewise.model.kinds.mixed import Scope
from sparewise.model.kinds.shelved import Shelved
from sparewise.model.options import Options
from sparewise.model.system import Stage, System
from sparewise.support import limits
from sparewise.support.arrays import Bools, Ints, ranges
from sparewise.support.errors import LimitError
from sparewise.support.watch import checkpoint

_EVERYTHING, _A_FEW = Scope(), Scope(1e-7)


def negligible_loss(system: System, loss: float) -> float:
    """A loss that every stage together could shed without changing a total of `loss` by more than rounding."""
    return max(loss * 1e-15 / len(system.stages), limits.SATURATED)


def mixes(system: System) -> bool:
    """Whether any stage mixes parts, holds others, or keeps spares on a shelf, so that its list has to be cut."""
    return (
        system.shelf
        or bool(system.assemblies)
        or (system.mixing and any(len(rows) > 1 for stage in system.stages for rows in _groups(system, stage)))
    )


def generate(
    system: System, negligible: float, scope: Scope | None = _EVERYTHING, given: Mapping[int, Options] | None = None
) -> Options:
    """List each stage's options, from its fewest units to where more could gain only a `negligible` loss.

    The `scope` keeps mixed stages small, and its room is the whole system's. With None, nothing is mixed, and an
    assembly has only its least designs. The options of some assemblies may be `given`, by their stage.
    """
    if system.stores is not None:
        return stock_options(system, negligible)
    plain: defaultdict[type[Active], list[tuple[int, ...]]] = defaultdict(list)
    batches, shelved = [], []
    least = _least_use(system) if system.mixing and scope and scope.room is not None else None
    spare = None if least is None or scope is None else scope.room - least.sum(axis=0)
    for number, stage in enumerate(system.stages):
        if stage.inside:
            batches.append(given[number] if given and number in given else _copies(system, number, negligible, scope))
            continue
        if len(stage.rows) == 1 and isinstance(kind := system.parts[stage.rows[0]].kind, Active):  # as nearly all are
            plain[type(kind)].append((number, stage.rows[0], stage.min_units, _most(stage)))
            continue
        for rows in _groups(system, stage) if scope else ([row] for row in stage.rows):
            if scope and len(rows) > 1:
                own = scope if least is None else scope._replace(room=spare + least[number])
                batches.append(_mixed(system, number, rows, negligible, own))
            elif isinstance(kind := system.parts[rows[0]].kind, Active):
                plain[type(kind)].append((number, rows[0], stage.min_units, _most(stage)))
            elif isinstance(kind, Shelved):
                shelved.append((number, rows[0], stage.min_units, _most(stage)))
            else:
                batches.append(_one_row(system, number, rows[0], negligible))
        if len(batches) % 64 == 63:
            _check_count(system, sum(len(batch.loss) for batch in batches))
    if shelved:
        batches.append(shelf_options(system, shelved, negligible, scope or _A_FEW))
    for law, rows_of in plain.items():
        columns = np.fromiter(chain.from_iterable(rows_of), np.int64).reshape(-1, 4).T
        batches.append(_active(system, law, columns, negligible))
    return batches[0] if len(batches) == 1 else _joined(batches)


def optimistic(options: Options, cut: float) -> tuple[Options, Bools]:
    """The options as if the mixtures that were cut never failed, and which those are. An assembly has its own hopes."""
    is_cut = (options.loss <= cut) & (options.mix.any(axis=1) | (options.variant >= 0))
    hoped = np.where(is_cut, 0.0, options.loss)
    if options.insides and cut:
        ends = np.append(options.starts, len(hoped)).tolist()
        for row, start, end in zip(options.part[options.starts].tolist(), ends, ends[1:], strict=False):
            if row in options.insides:
                own = options.insides[row].hoped[options.variant[start:end]]
                hoped[start:end] = np.where(options.units[start:end], own, np.inf)
    return replace(options, loss=hoped), hoped < options.loss


def nest_of(system: System, number: int, negligible: float, scope: Scope) -> Nest:
    """An assembly of active copies, with the options of the stages in one."""
    fine, inner = inner_terms(system, number, negligible, scope)
    held = generate(system.within(system.stages[number]), fine, inner if scope.cut < np.inf else None)
    return Nest(system, number, negligible, scope, held, optimistic(held, inner.cut)[0].loss)


def _copies(system: System, number: int, negligible: float, scope: Scope | None) -> Options:
    checkpoint()
    if system.parts[system.stages[number].rows[0]].is_one_unit:
        return one_unit_options(system, number, negligible)
    return nest_of(system, number, negligible, scope or Scope(np.inf)).listed()


def _groups(system: System, stage: Stage) -> Iterator[list[int]]:
    """The stage's rows, with those together that may be mixed: active ones that share their spares and a k."""
    mixable: dict[int, list[int]] = {}
    for row in stage.rows:
        if system.mixing and system.parts[row].kind.can_mix:
            mixable.setdefault(system.parts[row].k, []).append(row)
        else:
            yield [row]
    yield from mixable.values()


def _least_use(system: System) -> Ints:
    """For each stage, no more of each resource than any of its options uses."""
    least, cheapest = [], np.minimum(system.ticks, system.amounts.waiting)
    for stage in system.stages:
        parts = [system.parts[row] for row in stage.rows]
        units = min(1 if part.kind.fixed_units else max(part.k, stage.min_units) for part in parts)
        least.append(cheapest[list(stage.rows)].min(axis=0) * float(stage.min_units and units))
    check_totals(system, np.sum(least, axis=0))
    return (np.array(least) * (1 - 1e-15)).round().astype(np.int64)


def _most(stage: Stage) -> int:
    return min(stage.max_units, limits.UNITS) if stage.max_units else limits.UNITS


def _active(system: System, law: type[Active], columns: Ints, negligible: float) -> Options:
    """All the active rows of one law at once, which is what makes a thousand stages quick."""
    stage, row, fewest, most = columns
    k, p, q, shared = active.parameters([system.parts[each] for each in row.tolist()])
    fewest = np.maximum(fewest, k)
    most = np.minimum(np.maximum(law.enough(k, p, q, negligible), fewest), most).astype(np.int64)
    _check_count(system, int((most - fewest + 1).sum()))
    check_totals(system, most.astype(float) @ system.ticks[row])
    which, units = ranges(fewest, most)
    loss = law.law(k[which], units, p[which], q[which]) + shared[which]
    return Options.of(stage[which], loss, system.ticks[row[which]] * units[:, None], units, row[which])


def _one_row(system: System, number: int, row: int, negligible: float) -> Options:
    checkpoint()
    stage, part = system.stages[number], system.parts[row]
    if (listed := part.kind.variants(part)) is not None:
        units, variant, loss = listed
        rows = np.full(len(units), row)
        return Options.of(np.full(len(units), number), loss, system.use_of(rows, units, variant), units, rows, variant)
    units, loss = part.kind.options(part, stage.min_units, _most(stage), negligible)
    bought = units if part.kind.fixed_units is None else np.ones_like(units)
    check_totals(system, system.ticks[row] * float(bought[-1] * len(system.stages)))
    rows = np.full(len(units), row)
    options = Options.of(np.full(len(units), number), loss, system.use_of(rows, units, rows * 0 - 1), units, rows)
    return options.take((units >= stage.min_units) & (units <= _most(stage)))


def _mixed(system: System, number: int, rows: list[int], negligible: float, scope: Scope) -> Options:
    checkpoint()
    stage, parts = system.stages[number], [system.parts[row] for row in rows]
    found = mixed.mixtures(stage, parts, system.ticks[rows], negligible, scope)
    if not len(found.counts):  # none fits, which the smallest mixtures will show
        smallest = stage._replace(max_units=min(max(stage.min_units, parts[0].k), _most(stage)))
        found = mixed.mixtures(smallest, parts, system.ticks[rows], negligible, scope._replace(room=None))
    check_totals(system, found.counts.max(axis=0, initial=0).astype(float) @ system.ticks[rows] * len(system.stages))
    use, loss = found.counts @ system.ticks[rows], found.loss
    loss = np.where(found.counts @ [not part.q for part in parts] >= parts[0].k, 0, np.maximum(loss, 1e-300))
    kept = np.sort(undominated(mixed.watched_use(use, scope.watched), loss, 0))
    mix = np.zeros((len(kept), len(stage.rows)), np.int32)
    mix[:, [stage.rows.index(row) for row in rows]] = found.counts[kept]
    units = mix.sum(axis=1, dtype=np.int64)
    options = Options.of(np.full(len(kept), number), loss[kept], use[kept], units, np.full(len(kept), rows[0]))
    return replace(options, mix=mix)


def _joined(batches: list[Options]) -> Options:
    width = max(batch.mix.shape[1] for batch in batches)
    if width:
        batches = [
            replace(batch, mix=np.pad(batch.mix, [(0, 0), (0, width - batch.mix.shape[1])])) for batch in batches
        ]
    options = Options.joined(batches)
    return options.take(np.argsort(options.stage, kind="stable"))


def _check_count(system: System, count: int) -> None:
    if count * len(system.counted) > limits.OPTIONS:
        raise LimitError(
            f"The stages can be built in {count:,} ways or more; the limit is {limits.OPTIONS:,} divided by "
            "the number of resources. Give the weakest stages a max_units."
        )
