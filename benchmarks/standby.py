"""The standby policy beside scipy's solve_ivp on the same equations: `python benchmarks/standby.py`."""

import numpy as np
from scipy.integrate import solve_ivp

import sparewise as sw
from timing import alone, timed

UNIT_COST, REPLACEMENT_COST, ACCURACY = 1.0, 2.0, 1e-6


def ours(horizon: float, distribution: str = "exponential", shape: float | None = None) -> np.ndarray:
    policy = sw.standby_policy(
        rate=1,
        unit_cost=UNIT_COST,
        replacement_cost=REPLACEMENT_COST,
        horizon=horizon,
        distribution=distribution,
        shape=shape,
    )
    return np.array([policy.expected_cost, *policy.switching_times.values()])


def peer(horizon: float, actions: int, method: str, tolerance: float) -> np.ndarray:
    """W_i′ = W_{i−1} − W_i with W_0 = V, and an event for each switching time. It is told how many actions matter."""
    fixed = REPLACEMENT_COST + UNIT_COST * np.arange(1, actions + 1)
    solved = solve_ivp(
        lambda _, w: np.append((fixed + w).min(), w[:-1]) - w,
        (0, horizon),
        np.zeros(actions),
        method=method,
        rtol=tolerance,
        atol=tolerance,
        events=[lambda _, w, i=i: UNIT_COST + w[i + 1] - w[i] for i in range(actions - 1)],
    )
    return np.array([(fixed + solved.y[:, -1]).min(), *(times[0] for times in solved.t_events if len(times))])


def main() -> None:
    seconds, answer = timed(ours, 50, repeats=15)
    fastest = []
    for method in ("RK45", "DOP853", "LSODA"):  # each at the loosest tolerance that is accurate enough
        for tolerance in 10.0 ** -np.arange(5, 13, 0.5):
            theirs = peer(50, len(answer) + 1, method, tolerance)
            if theirs.shape == answer.shape and np.allclose(theirs, answer, rtol=ACCURACY, atol=0):
                fastest.append((timed(peer, 50, len(answer) + 1, method, tolerance, repeats=5)[0], method))
                break
    theirs_seconds, method = min(fastest)
    print(f"λT = 50: {seconds * 1e3:.1f} ms; solve_ivp ({method}) {theirs_seconds * 1e3:.0f} ms")
    print(f"  {theirs_seconds / seconds:.0f} times faster; the answers agree to {ACCURACY:g}")
    for case in ((1000,), (5000,), (50, "weibull", 2), (1000, "weibull", 2)):
        seconds, megabytes, _ = alone(ours, *case)
        print(f"λT = {' '.join(map(str, case))}: {seconds:.2f} s, {megabytes:.0f} MB")


if __name__ == "__main__":
    main()
