"""Each short cut gives what the long way gives."""

import os
import subprocess
import sys
import time

import numpy as np
import pandas as pd
import pytest

import sparewise as sw
from sparewise.allocation.exact import single
from sparewise.allocation.exact.dominance import promising_sums
from sparewise.allocation.staircase import cloud, line, windows
from sparewise.support import second_core


def system_of(stages, seed, dearest=10_000):
    random = np.random.default_rng(seed)
    columns = {"reliability": random.uniform(0.6, 0.95, stages).round(3), "k": random.integers(1, 4, stages)}
    return sw.read_system(pd.DataFrame(columns | {"cost": random.integers(1, dearest, stages)}))


def listed(front):
    return front.usage["cost"].tolist(), front.unreliability.tolist(), [each.units for each in front[::997]]


@pytest.mark.parametrize(("stages", "dearest"), [(3, 9), (12, 10_000), (30, 4), (40, 500)])
def test_a_table_over_every_cost_gives_the_steps_that_sorting_does(monkeypatch, stages, dearest):
    system, found = system_of(stages, stages, dearest), []
    for crowded in (0, 80, 10**9):
        monkeypatch.setattr(windows, "_CROWDED", crowded)
        found.append(listed(sw.frontier(system, max_reliability=0.999)))
    assert found[0] == found[1] == found[2]


@pytest.mark.parametrize(("stages", "dearest"), [(3, 9), (12, 10_000), (30, 4), (150, 500)])
def test_partial_designs_carried_unsifted_give_the_same_optimum(monkeypatch, stages, dearest):
    system, found = system_of(stages, stages, dearest), []
    for few in (0, 200, 20_000):
        monkeypatch.setattr(single, "_FEW", few)
        designs = [sw.solve(system, target=target) for target in (0.5, 0.9, 0.99, 0.9999)]
        designs += [sw.solve(system, budget=design.usage["cost"] + 7) for design in designs]
        assert all(design.proven_optimal for design in designs)
        found.append([(design.usage["cost"], design.unreliability) for design in designs])
    np.testing.assert_allclose(found[1:], [found[0]] * 2, rtol=1e-12)


@pytest.mark.parametrize("resources", [["cost", "weight"], ["cost", "weight", "power"]])
@pytest.mark.parametrize("by_budget", [True, False])
def test_the_order_of_merging_does_not_change_a_frontier(monkeypatch, resources, by_budget):
    random = np.random.default_rng(3)
    table = pd.DataFrame(
        {"reliability": random.uniform(0.6, 0.95, 7)} | {x: random.integers(1, 99, 7) for x in resources}
    )
    asked = (
        {"budget": dict(3 * table[resources].sum())} if by_budget else {"min_reliability": 0.9, "max_reliability": 0.99}
    )
    ours = sw.frontier(system := sw.read_system(table), **asked)
    monkeypatch.setattr(cloud, "_merging_order", lambda options: np.arange(options.stages))
    in_turn = sw.frontier(system, **asked)
    assert len(ours) > 50
    assert [design.units for design in ours] == [design.units for design in in_turn]
    steps = list(zip(ours.usage["cost"], ours.reliability, strict=True))
    assert steps == sorted(steps)


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("room", [-5, 40, 130, 10**18])
def test_no_undominated_sum_that_fits_is_sifted_out(seed, room):
    random = np.random.default_rng(seed)
    use, added = random.integers(5, 100, (2, 120)), random.integers(3, 60, (2, 20))
    loss, lost = (random.integers(0, 9, each.shape[1]) + (200.0 - each.sum(axis=0)) for each in (use, added))
    sums = np.vstack([(added[:, :, None] + use[:, None]).reshape(2, -1), (lost[:, None] + loss).ravel()]).T
    no_worse = (sums[:, None] <= sums).all(axis=2)
    wanted = ~(no_worse & ~no_worse.T).any(axis=0) & (sums[:, :2] <= room).all(axis=1)
    uses, losses, origin = promising_sums(use, loss, added, lost, np.array([room, room]))
    assert set(np.flatnonzero(wanted)) <= set(origin)
    assert np.array_equal(np.vstack([uses, losses]).T, sums[origin])


@pytest.fixture
def started(monkeypatch):
    """The processes that are started, on any machine and for a frontier of any size."""
    processes, start = [], subprocess.Popen
    monkeypatch.setattr(subprocess, "Popen", lambda *a, **k: processes.append(start(*a, **k)) or processes[-1])
    monkeypatch.setattr(second_core, "_is_possible", lambda: True)
    monkeypatch.setattr(line, "_WORTH_SHARING", 1)
    return processes


def test_two_cores_one_core_and_a_process_that_fails_agree(monkeypatch, started):
    system, share = system_of(60, 1), line.from_the_end

    class Patient:
        """Waits, so that the other process does most of the work."""

        def __init__(self, work, tasks):
            self.shared = share(work, tasks)

        def __enter__(self):
            results = self.shared.__enter__()
            while 2 not in results:
                assert started[-1].poll() in (None, 0)
                time.sleep(0.01)
            return results

        def __exit__(self, *error):
            return self.shared.__exit__(*error)

    with monkeypatch.context() as patch:
        patch.setattr(line, "from_the_end", Patient)
        shared = listed(sw.frontier(system))
    for python in ("no-such-python", sys.executable):
        monkeypatch.setattr(sys, "executable", python)
        monkeypatch.setattr(second_core, "_START", "print('not a result')")
        assert listed(sw.frontier(system)) == shared
    monkeypatch.setattr(line, "_WORTH_SHARING", 10**9)
    cost, unreliability, units = listed(sw.frontier(system))
    assert (cost, units) == (shared[0], shared[2])
    assert np.allclose(unreliability, shared[1], rtol=1e-14, atol=0)


def test_cancelling_ends_the_other_process_and_frees_its_place(started):
    def cancel(_):
        if len(started) > before:
            raise KeyboardInterrupt

    for before in range(2):
        with pytest.raises(KeyboardInterrupt), sw.watching(cancel):
            sw.frontier(system_of(60, 1))
        assert started[before].poll() is not None


def test_there_is_one_other_process_at_most(started):
    with second_core.from_the_end(abs, 3), second_core.from_the_end(abs, 3) as second:
        assert (len(started), second) == (1, {})


def test_a_script_without_a_main_guard_runs_once(tmp_path):
    (script := tmp_path / "script.py").write_text(
        "import time\n"
        "from sparewise.support import second_core\n"
        "second_core._is_possible = lambda: True\n"
        f"print('ran', file=open({os.fspath(tmp_path / 'log')!r}, 'a'), flush=True)\n"
        "with second_core.from_the_end(str, 3) as results:\n"
        "    while len(results) < 3:\n"
        "        time.sleep(0.01)\n"
        "print(results)\n"
    )
    done = subprocess.run([sys.executable, script], capture_output=True, text=True, timeout=60)
    assert (done.stdout, (tmp_path / "log").read_text()) == ("{2: '2', 1: '1', 0: '0'}\n", "ran\n")
