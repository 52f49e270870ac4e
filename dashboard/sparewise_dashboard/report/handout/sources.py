"""What a handout is made from: a result, a parts list, a list of spares, a saved scenario or the papers' examples."""

import os
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import sparewise as sw
from sparewise.files.scenarios.files import holds_scenario, read_scenario
from sparewise.model.question import Question as Asked
from sparewise.model.question import default_resource
from sparewise.stock.choosing import best_stock
from sparewise.stock.lists import read_stock_list
from sparewise.stock.stock import design_of, held_stock
from sparewise.support.formatting import listed
from sparewise.support.watch import hurried, job_seconds_left
from sparewise_dashboard.answers import design as designs
from sparewise_dashboard.answers import standby as policies
from sparewise_dashboard.answers.spares.stock import StockAnswerer
from sparewise_dashboard.report.handout.page import Handout
from sparewise_dashboard.report.handout.staircase import Staircase
from sparewise_dashboard.report.handout.standby import Standby
from sparewise_dashboard.state.examples import EXAMPLES
from sparewise_dashboard.state.root import State
from sparewise_dashboard.state.scenario import restore, schema_of
from sparewise_dashboard.state.spares.examples import OFFERED
from sparewise_dashboard.state.spares.lists import WithSpares, opened, refuse_for_spares
from sparewise_dashboard.state.standby import StandbyInputs

QUESTION = ("budget", "target", "pfd", "minimize", "failure_cost", "downtime_cost", "method")
_FOR_THE_REST = 20  # seconds of the time limit that the search leaves to the staircase and the policy
_PAPERS = {
    "kettelle": EXAMPLES["kettelle"].hint,
    "bricker": EXAMPLES["bricker"].hint,
    "bien": "Raise the budget and watch the staircase flatten: within this weight, more money buys nothing.",
}
_NOT_YOURS = "This is an example of the model of Mine, Sawa and Masaki. Its figures do not come from the parts list."

Source = sw.System | sw.Design | State | None


def read(source: Any, options: Mapping[str, Any]) -> Source:
    """A list is one of spares where `sparewise serve` would take it so. The `options` say how to read it."""
    given = {name: value for name, value in options.items() if value is not None and value is not False}
    if isinstance(source, str | os.PathLike) and not holds_scenario(path := Path(source).expanduser()):
        if not isinstance(found := opened(path, **given), WithSpares):
            return found
        return read_stock_list(path, **given) if found.leads or found.system is None else found.system
    if not isinstance(source, sw.Design | sw.Stock | sw.Evaluation | str | os.PathLike | None):
        if isinstance(source, sw.Frontier | sw.StandbyPolicy | sw.Investment):
            raise sw.InputError(
                f"A handout is not made from a {type(source).__name__}. Give a system, a design or a stock, and "
                "for a policy give the arguments of standby_policy as standby=."
            )
        if isinstance(source, sw.System) and not given:
            return source
        if not {"fleet", "bases"} & given.keys():
            return sw.read_system(source, **given)
        refuse_for_spares(given)
        return read_stock_list(source, **given)
    if given:
        raise sw.InputError(f"Leave out {listed([*given])}: there is no parts list to read with that.")
    if isinstance(source, sw.Evaluation):
        return source.design or source.system
    if isinstance(source, str | os.PathLike):
        restore(state := State(), read_scenario(source, schema_of()))
        return state
    return design_of(source) if isinstance(source, sw.Stock) else source


def handout_of(source: Source, title: str, question: Mapping[str, Any], standby: bool | Mapping[str, Any]) -> Handout:
    """The `question` has arguments of `solve`. `standby` has those of `standby_policy`, or says whether to have one."""
    question = {name: value for name, value in question.items() if value not in (None, {}, "auto")}
    if question and not isinstance(source, sw.System):
        holder = "With no parts list, the handout has the papers' examples, and each" if source is None else "This"
        raise sw.InputError(f"{holder} already has its question. Leave out {listed([*question])}.")
    parts: list[Staircase | Standby]
    if source is None:
        parts = [_paper(name, hint) for name, hint in _PAPERS.items()]
        usual = [standby_of(StandbyInputs(), name) for name in ("must_run", "may_idle", "erratum")]
    elif isinstance(source, State):
        parts = [saved := _saved(source)]
        is_alone = source.tab == "spares" or (saved.design.system.judged_by.adds and source.tab != "standby")
        usual = [_policy_in(source)] * (not is_alone)
    else:
        design = source if isinstance(source, sw.Design) else _solved(source, question)
        parts = [Staircase("", design)]
        usual = [standby_of(StandbyInputs(), "must_run", _NOT_YOURS)] * (design.system.stores is None)
        usual *= not design.system.judged_by.adds
    if isinstance(standby, Mapping):
        if unknown := standby.keys() - {*policies.Problem._fields, "iterations"}:
            raise sw.InputError(f"standby takes the arguments of standby_policy, not {listed([*map(str, unknown)])}.")
        problem = policies.Problem(**{name: value for name, value in standby.items() if name != "iterations"})
        usual = [Standby("", policies.Question(problem, standby.get("iterations"), None, False, 0))]
    elif not isinstance(standby, bool):
        raise sw.InputError("standby is True, False or a dict of the arguments of standby_policy.")
    policy = usual * (standby is not False)
    return Handout(
        title, [*policy, *parts] if isinstance(source, State) and source.tab == "standby" else parts + policy
    )


def on_show(state: State, tab: str, answer: designs.Answer | None, title: str) -> Callable[[], Handout]:
    """What makes the handout for a tab, on any thread. The `answer` is that of Spares there, and otherwise of Design.

    The tab on show has to have its answer. If the other has none, it is left out with a warning.
    """
    policy, cautions = _policy_in(state), () if tab == "spares" else lock_cautions(state)

    def make() -> Handout:
        if answer is None and tab != "standby":
            raise sw.InputError(
                "No handout: the answer is out of date. Mend the table or the question on the "
                f"{'Spares' if tab == 'spares' else 'Design'} tab."
            )
        if answer is None:
            return Handout("Standby policy", [policy], ("The design is left out, because its tab has no answer.",))
        stairs = Staircase(title, answer.design, answer.question.along, cautions=cautions)
        if tab in ("spares", "standby"):
            return Handout(title, [stairs]) if tab == "spares" else Handout("Standby policy", [policy, stairs])
        if answer.design.system.judged_by.adds:
            return Handout(title, [stairs])
        try:
            policy.content()
        except sw.SparewiseError as error:
            return Handout(title, [stairs], (f"The standby policy is left out. {error}",))
        return Handout(title, [stairs, policy])

    return make


def standby_of(inputs: StandbyInputs, example: str | None = None, hint: str = "") -> Standby:
    if example:
        inputs.example = example
    titles = {name: title for title, name in inputs.param.example.get_range().items() if name != "own"}
    return Standby(titles.get(inputs.example, ""), policies.Question.of(inputs), hint)


def _policy_in(state: State) -> Standby:
    return standby_of(state.standby, hint=_NOT_YOURS * (state.standby.example != "own"))


def _paper(name: str, hint: str) -> Staircase:
    example = EXAMPLES[name]
    return Staircase(example.title, sw.solve(sw.read_system(example.table()), budget=example.budget), hint=hint)


def _saved(state: State) -> Staircase:
    """The answer that the scenario's Spares tab shows, if that is open, and otherwise its Design tab."""
    is_stock = state.tab == "spares"
    source, inputs = (state.spares, state.spares) if is_stock else (state.parts, state.design)
    if source.system is None and source.error is None and is_stock:
        state.spares.read()
    if source.error or (system := source.system) is None:
        raise sw.InputError(f"The scenario's table has a mistake. {source.error or ''}".strip())
    resource, budget, target = inputs.applied_to(system)
    question: dict[str, Any] = {"budget": budget, "target": target}
    along: Any = resource
    if not is_stock:
        along = state.design.weights_for(system) or resource
        question |= state.design.prices_for(system)
    if is_stock and state.spares.goal == "held":
        design = design_of(held_stock(system))
    else:
        design = _solved(system, {name: x for name, x in question.items() if x not in (None, {})}, along)
    example = OFFERED.get(state.spares.example) if is_stock else EXAMPLES.get(state.example)
    cautions = () if is_stock else lock_cautions(state)
    return Staircase(example.title if example else "", design, along, cautions=cautions)


def lock_cautions(state: State) -> tuple[str, ...]:
    locked = [*map(str, state.whatif.locks or ())]
    caution = f"The lock on {listed(locked)} is not in this handout, because it was not written into the table."
    return (caution,) * bool(locked)


def _solved(system: sw.System, question: Mapping[str, Any], along: Any = None) -> sw.Design:
    """With nothing asked, it is the design on which the dashboard would open."""
    question, left = dict(question), job_seconds_left()
    has_goal = bool({"target", "pfd", "failure_cost", "downtime_cost"} & question.keys())
    if along and has_goal:
        question["minimize"] = along
    if system.stores is not None and (unfit := question.keys() - {"budget", "target", "minimize"}):
        raise sw.InputError(f"A stock of spares takes a budget or a target. Leave out {listed(sorted(unfit))}.")
    with hurried(min(left / 2, _FOR_THE_REST)):
        if has_goal or "budget" in question:
            if system.stores is None:
                return sw.solve(system, **question, time_limit=None)
            return design_of(best_stock(system, **question, time_limit=None))
        if "method" in question:
            raise sw.InputError(f"The method {question['method']} needs a budget or a target to solve for.")
        along = along or question.get("minimize") or default_resource(system)
        if not isinstance(along, str):
            raise sw.InputError("A weighted sum to minimise needs a target, or a price of failure or downtime.")
        system = Asked.of(system, minimize=along).system
        answerer = designs.Answerer() if system.stores is None else StockAnswerer()
        outcome = answerer(designs.Question(system, system.resource_named(along), None, None, None))
    if outcome.answer is None:
        raise outcome.error or sw.InputError("Give a budget or a target.")
    return outcome.answer.design
