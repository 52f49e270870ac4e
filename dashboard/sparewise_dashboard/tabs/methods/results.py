"""The Methods tab's results, computed one method at a time and only while the tab is on show."""

import param

from sparewise_dashboard.answers.methods import Problem, Request, Trial, Walk, try_method, walk_through
from sparewise_dashboard.runtime.results import Results
from sparewise_dashboard.state.methods import TITLES
from sparewise_dashboard.state.root import State


class MethodsResults(param.Parameterized):
    problem = param.ClassSelector(class_=Problem, doc="None while the parts table has a mistake.")
    trials = param.Dict(default={}, doc="The methods compared so far, by name.")
    walk = param.ClassSelector(class_=Walk, doc="None while it is computed.")

    def __init__(self, state: State) -> None:
        super().__init__()
        self._state = state
        self._trials, self._walks = Results(try_method), Results(walk_through)
        self._trials.on_outcome(self._show_trial)
        self._walks.on_outcome(self._show_walk)
        self._chosen = self._request()
        state.param.watch(self._ask, "tab")
        state.parts.param.watch(self._ask, ["system", "error"], precedence=1)
        state.design.param.watch(self._ask, state.design.question())
        state.methods.param.watch(self._ask, ["method", "pairing"])
        self._ask()

    def _request(self) -> Request | None:
        state, system = self._state, self._state.parts.system
        if state.parts.error or system is None:
            return None
        return Request(Problem(system, *state.design.applied_to(system)), state.methods.method, state.methods.pairing)

    def _ask(self, *_: param.parameterized.Event) -> None:
        """The step goes back as soon as another walk is chosen, on show or not, so one that is set afterwards stays."""
        before, request = self._chosen, self._request()
        self._chosen = request
        if request != before:
            self._walks.ask(None)
            self.walk = None
            self._state.methods.param.update(step=1, multiplier=None)
        if self._state.tab != "methods":
            return
        problem = request.problem if request else None
        if problem != self.problem:
            self._trials.ask(None)
            self.param.update(problem=problem, trials={}, walk=None)
        if request != self._walks.asked:  # so that a walk which was stopped stays so
            self._walks.ask(request)
        self._try_next()

    def _try_next(self) -> None:
        method = next((name for name in ("auto", *TITLES) if name not in self.trials), None)
        if method and self.problem and self._state.tab == "methods":
            self._trials.ask(Request(self.problem, method))

    def _show_trial(self, outcome: Trial | Exception) -> None:
        trial = outcome if isinstance(outcome, Trial) else Trial(self._trials.asked, refusal=str(outcome))
        self.trials = {**self.trials, trial.request.method: trial}
        self._try_next()

    def _show_walk(self, outcome: Walk | Exception) -> None:
        self.walk = outcome if isinstance(outcome, Walk) else Walk(self._walks.asked, refusal=str(outcome))
