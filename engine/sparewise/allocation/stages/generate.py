"""The options of a system, over a range of units that the question decides."""

from collections.abc import Iterator
from dataclasses import fields, replace

import numpy as np

from sparewise.allocation.exact.dominance import undominated
from sparewise.model.laws import active, mixed, standby
from sparewise.model.options import Options
from sparewise.model.question import Question
from sparewise.model.system import Stage, System
from sparewise.support import limits
from sparewise.support.amounts import LARGEST_TOTAL
from sparewise.support.arrays import Floats, Ints, ranges
from sparewise.support.errors import LimitError
from sparewise.support.watch import checkpoint


def negligible_loss(system: System, loss: float) -> float:
    """A loss that every stage together could shed without changing a total of `loss` by more than rounding."""
    return max(loss * 1e-15 / len(system.stages), limits.SATURATED)


def options_for(question: Question, negligible: float) -> Options:
    """All the options, which can explain an impossible question too; or, if too many, those within its budgets."""
    try:
        return generate(question.system, negligible)
    except LimitError:
        if not (question.system.mixing and question.budgets):
            raise
    return generate(question.system, negligible, question.limits)


def generate(system: System, negligible: float, budgets: Ints | None = None) -> Options:
    """List each stage's options, from its fewest units to where more could gain only a `negligible` loss.

    `budgets`, in ticks, keep mixed stages small; with them the options no longer show how reliable a stage could be.
    """
    plain, batches = [], []
    room = np.full(len(system.counted), LARGEST_TOTAL) if budgets is None else budgets
    for number, stage in enumerate(system.stages):
        for rows in _groups(system, stage):
            if len(rows) > 1:
                batches.append(_mixed(system, number, rows, room, negligible))
            elif system.parts[rows[0]].is_active:
                plain.append((number, rows[0], stage.min_units, _most(stage)))
            else:
                batches.append(_standby_or_tabulated(system, number, rows[0], negligible))
        if len(batches) % 64 == 63:
            _check_count(system, sum(len(batch.loss) for batch in batches))
    if plain:
        batches.append(_active(system, np.array(plain).T, negligible))
    return batches[0] if len(batches) == 1 else _joined(batches)


def _groups(system: System, stage: Stage) -> Iterator[list[int]]:
    """The stage's rows, with those together that may be mixed: active ones that agree on k."""
    mixable: dict[int, list[int]] = {}
    for row in stage.rows:
        if system.mixing and system.parts[row].is_active:
            mixable.setdefault(system.parts[row].k, []).append(row)
        else:
            yield [row]
    yield from mixable.values()


def _most(stage: Stage) -> int:
    return min(stage.max_units or limits.UNITS, limits.UNITS)


def _active(system: System, columns: Ints, negligible: float) -> Options:
    """All the k-out-of-n rows at once, which is what makes a thousand stages quick."""
    stage, row, fewest, most = columns
    k, p, q, shared = active.parameters([system.parts[each] for each in row.tolist()])
    fewest = np.maximum(fewest, k)
    most = np.minimum(np.maximum(active.units_to_reach(k, p, q, negligible), fewest), most).astype(np.int64)
    _check_count(system, int((most - fewest + 1).sum()))
    _check_totals(system, most.astype(float) @ system.ticks[row])
    family, units = ranges(fewest, most)
    loss = active.loss(k[family], units, p[family], q[family]) + shared[family]
    return Options.of(stage[family], loss, system.ticks[row[family]] * units[:, None], units, row[family])


def _standby_or_tabulated(system: System, number: int, row: int, negligible: float) -> Options:
    checkpoint()
    stage, part = system.stages[number], system.parts[row]
    if part.units is None:
        loss = standby.losses(part, negligible, max(_most(stage) - part.k, 0))
        units = np.arange(max(part.k, stage.min_units), max(part.k + len(loss), stage.min_units + 1))
        _check_totals(system, system.ticks[row] * float(units[-1] * len(system.stages)))
        loss, use = loss[np.minimum(units - part.k, len(loss) - 1)], system.ticks[row] * units[:, None]
    else:
        units, loss, use = np.array([part.units]), np.array([part.hazard]), system.ticks[[row]]
    options = Options.of(np.full(len(units), number), loss, use, units, np.full(len(units), row))
    return options.take((units >= stage.min_units) & (units <= _most(stage)))


def _mixed(system: System, number: int, rows: list[int], room: Ints, negligible: float) -> Options:
    checkpoint()
    stage, parts = system.stages[number], [system.parts[row] for row in rows]
    found = mixed.mixtures(stage, parts, system.ticks[rows], room, negligible)
    _check_totals(system, found.counts.max(axis=0, initial=0).astype(float) @ system.ticks[rows] * len(system.stages))
    use, loss = found.counts @ system.ticks[rows], found.loss
    loss = np.where(found.counts @ [not part.q for part in parts] >= parts[0].k, 0, np.maximum(loss, 1e-300))
    kept = np.sort(undominated(use, loss, 0))
    mix = np.zeros((len(kept), len(stage.rows)), np.int32)
    mix[:, [stage.rows.index(row) for row in rows]] = found.counts[kept]
    units = mix.sum(axis=1, dtype=np.int64)
    return Options(np.full(len(kept), number), loss[kept], use[kept], units, np.full(len(kept), rows[0]), mix)


def _joined(batches: list[Options]) -> Options:
    width = max(batch.mix.shape[1] for batch in batches)
    if width:
        batches = [
            replace(batch, mix=np.pad(batch.mix, [(0, 0), (0, width - batch.mix.shape[1])])) for batch in batches
        ]
    options = Options(*(np.concatenate([getattr(batch, field.name) for batch in batches]) for field in fields(Options)))
    return options.take(np.argsort(options.stage, kind="stable"))


def _check_count(system: System, count: int) -> None:
    if count * len(system.counted) > limits.OPTIONS:
        raise LimitError(
            f"The stages can be built in {count:,} ways or more; the limit is {limits.OPTIONS:,} divided by "
            "the number of resources. Give the weakest stages a max_units."
        )


def _check_totals(system: System, totals: Floats) -> None:
    for resource, total in zip(system.resources, totals, strict=True):
        if total > LARGEST_TOTAL:
            raise LimitError(f"Totals of {resource} pass the limit of 18 exact digits. Round its amounts.")
