"""The Methods tab's results, computed one method at a time and only while the tab is on show."""

import param

from sparewise_dashboard.answers.methods import (
    Posed,
    Poser,
    Problem,
    Request,
    Setting,
    Trial,
    Walk,
    try_method,
    walk_through,
)
from sparewise_dashboard.runtime.results import Results
from sparewise_dashboard.state.methods import TITLES
from sparewise_dashboard.state.root import State

_MISTAKE = "The parts table has a mistake. Mend it on the Design tab, or choose an example."
_NETWORK = (
    "The papers' methods hold only for stages in series, and this system has another structure. "
    "The Design tab solves it."
)
_SAFETY = (
    "The papers' methods choose counts of units, and a safety function chooses votes and test intervals. "
    "The Design tab solves it."
)
_CANCELLED = "Cancelled."


class MethodsResults(param.Parameterized):
    posed = param.ClassSelector(class_=Posed, doc="None until the problem is known, and while there is an obstacle.")
    obstacle = param.String(doc="Why there is no problem to solve.")
    trials = param.Dict(default={}, doc="The methods compared so far, by name.")
    walk = param.ClassSelector(class_=Walk, doc="None while it is computed.")
    slow = param.Boolean(default=False, doc="From when some run is slow until the last one ends.")
    cancelled = param.Boolean(default=False)
    stale = param.Boolean(default=False, doc="Whether a budget's box holds text that was refused.")
    overdue = param.Boolean(default=False, doc="Whether the problem on show is about to be replaced.")

    def __init__(self, state: State) -> None:
        super().__init__()
        self._state = state
        self._runs = self._poses, self._trials, self._walks = (
            Results(Poser()),
            Results(try_method),
            Results(walk_through),
        )
        self._poses.on_outcome(self._show_posed)
        self._trials.on_outcome(self._show_trial)
        self._walks.on_outcome(self._show_walk)
        for run in self._runs:
            run.work.activity.param.watch(self._note_pace, "slow")
        self._poses.param.watch(lambda overdue: self.param.update(overdue=overdue.new), "overdue")
        state.methods.param.watch(lambda refused: self.param.update(stale=bool(refused.new)), "refused")
        self._chosen = self._choice()
        state.param.watch(self._ask, "tab")
        state.parts.param.watch(self._ask, ["system", "error", "refused"], precedence=1)
        state.design.param.watch(self._ask, state.design.question())
        state.methods.param.watch(self._ask, ["method", "pairing", "source", "budget"], precedence=1)
        self._ask()

    @property
    def problem(self) -> Problem | None:
        return self.posed.problem if self.posed else None

    @property
    def is_network(self) -> bool:
        """Or a safety function: either way, the methods do not apply."""
        return self.obstacle in (_NETWORK, _SAFETY)

    def cancel(self) -> None:
        """Stop every run, and start no other until the question changes or `resume` is called."""
        for run in self._runs:
            if run.busy:
                run.ask(None)
        if self._poses.asked is None:
            self.param.update(posed=None, trials={}, walk=None, obstacle=_CANCELLED)
        self.param.update(cancelled=True, slow=False)

    def resume(self) -> None:
        self.cancelled = False
        self._ask()

    def _choice(self) -> tuple[Setting | None, str, str]:
        state, system, given = self._state, self._state.parts.system, self._state.methods
        setting = None
        if (
            system is not None
            and not (state.parts.error or state.parts.refused)
            and system.network is None
            and not system.judged_by.adds
        ):
            design = state.design
            asked = Problem(system, *design.applied_to(system), design.weights_for(system), design.prices_for(system))
            setting = Setting(asked, given.source, given.budget)
        return setting, given.method, given.pairing

    def _ask(self, *_: param.parameterized.Event) -> None:
        """The step goes back as soon as another walk is chosen, on show or not, so one that is set afterwards stays."""
        before, self._chosen = self._chosen, self._choice()
        if self._chosen != before:
            self._walks.ask(None)
            self.param.update(walk=None, cancelled=False)
            self._state.methods.param.update(step=1, multiplier=None)
        if self._state.tab != "methods" or self.cancelled:
            return
        setting, parts = self._chosen[0], self._state.parts
        if setting is None:
            for run in self._runs:
                run.ask(None)
            obstacle = _MISTAKE if parts.error or parts.refused or parts.system is None else _NETWORK
            obstacle = _SAFETY if obstacle == _NETWORK and parts.is_safety_function else obstacle
            self.param.update(posed=None, trials={}, obstacle=obstacle)
        elif setting != self._poses.asked:
            self._trials.ask(None)
            if self.problem is None or self.problem.system is not setting.asked.system:
                self.param.update(posed=None, trials={}, obstacle="")
            self._poses.ask(setting)
        self._go_on()

    def _go_on(self) -> None:
        """Start whatever the problem on show still lacks."""
        _, method, pairing = self._chosen
        if (problem := self.problem) and self._state.tab == "methods" and not (self._poses.busy or self.cancelled):
            if method in TITLES and (request := Request(problem, method, pairing)) != self._walks.asked:
                self._walks.ask(request)
            if waiting := [name for name in TITLES if name not in self.trials]:
                self._trials.ask(Request(problem, waiting[0]))
        self._note_pace()

    def _note_pace(self, *_: param.parameterized.Event) -> None:
        busy = [run for run in self._runs if run.busy]
        self.slow = bool(busy) and (self.slow or any(run.work.activity.slow for run in busy))

    def _show_posed(self, outcome: Posed | Exception) -> None:
        if isinstance(outcome, Posed):
            self.param.update(posed=outcome, trials=dict(outcome.trials), obstacle="")
        else:
            self.param.update(posed=None, trials={}, obstacle=str(outcome))
        self._go_on()

    def _show_trial(self, outcome: Trial | Exception) -> None:
        trial = outcome if isinstance(outcome, Trial) else Trial(self._trials.asked, refusal=str(outcome))
        self.trials = {**self.trials, trial.request.method: trial}
        self._go_on()

    def _show_walk(self, outcome: Walk | Exception) -> None:
        self.walk = outcome if isinstance(outcome, Walk) else Walk(self._walks.asked, refusal=str(outcome))
        self._note_pace()
