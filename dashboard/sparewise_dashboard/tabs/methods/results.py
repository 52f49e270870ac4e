"""The Methods tab's results, computed one method at a time and only while the tab is on show."""

import param

from sparewise_dashboard.answers.methods import Problem, Request, Trial, Walk, try_method, walk_through
from sparewise_dashboard.runtime.latest import Latest
from sparewise_dashboard.state.methods import TITLES
from sparewise_dashboard.state.root import State


class MethodsResults(param.Parameterized):
    problem = param.ClassSelector(class_=Problem, doc="None while the parts table has a mistake.")
    trials = param.Dict(default={}, doc="The methods compared so far, by name.")
    walk = param.ClassSelector(class_=Walk, doc="None while it is computed.")

    def __init__(self, state: State) -> None:
        super().__init__()
        self._state = state
        self._trying: Request | None = None
        self._walking: Request | None = None
        self._trier = Latest(try_method, self._show_trial, self._fail_trial)
        self._walker = Latest(walk_through, self._show_walk, self._fail_walk)
        state.param.watch(self._ask, "tab")
        state.parts.param.watch(self._ask, ["system", "error"], precedence=1)
        state.design.param.watch(self._ask, ["goal", "budget", "target", "limits", "resource"])
        state.methods.param.watch(self._ask, ["method", "pairing"])
        self._ask()

    def _ask(self, *_: param.parameterized.Event) -> None:
        state, parts = self._state, self._state.parts
        if state.tab != "methods":
            return
        problem = (
            None
            if parts.error or parts.system is None
            else Problem(parts.system, *state.design.applied_to(parts.system))
        )
        if problem != self.problem:
            self._trying = self._walking = None
            self.param.update(problem=problem, trials={}, walk=None)
        if problem and (request := Request(problem, state.methods.method, state.methods.pairing)) != self._walking:
            self._walking, self.walk = request, None
            state.methods.param.update(step=1, multiplier=None)
            self._walker.submit(request)
        self._try_next()

    def _try_next(self) -> None:
        method = next((name for name in ("auto", *TITLES) if name not in self.trials), None)
        if method and self.problem and self._trying is None and self._state.tab == "methods":
            self._trying = Request(self.problem, method)
            self._trier.submit(self._trying)

    def _show_trial(self, trial: Trial) -> None:
        if trial.request is self._trying:
            self._trying = None
            self.trials = {**self.trials, trial.request.method: trial}
            self._try_next()

    def _show_walk(self, walk: Walk) -> None:
        if walk.request is self._walking:
            self.walk = walk

    def _fail_trial(self, why: str) -> None:
        if self._trying:
            self._show_trial(Trial(self._trying, refusal=why))

    def _fail_walk(self, why: str) -> None:
        if self._walking:
            self.walk = Walk(self._walking, refusal=why)
