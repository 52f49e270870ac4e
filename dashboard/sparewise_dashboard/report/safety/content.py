"""What a report says of a safety function."""

from dataclasses import dataclass, fields

from sparewise.model.design import subsystems_of
from sparewise.model.safety import level_by_tolerance
from sparewise.support.formatting import format_pfd, listed, plural
from sparewise_dashboard.report.content import Report
from sparewise_dashboard.views.safety_words import has_choices, integrity, level_kept, limits_in_words


@dataclass(frozen=True, eq=False)
class SafetyReport(Report):
    scope = (
        "This report covers random hardware failures in low-demand mode only, and is no certificate. Systematic "
        "capability, software and the rest of the safety life cycle need their own assessment."
    )

    @classmethod
    def worded(cls, report: Report) -> "SafetyReport":
        """The same findings, in the words for a safety function."""
        return cls(**{each.name: getattr(report, each.name) for each in fields(report)})

    @property
    def kind(self) -> str:
        return "Safety function as built" if self.only_as_built else "Safety function design"

    @property
    def has_choices(self) -> bool:
        return has_choices(self.system)

    @property
    def question(self) -> str:
        function = f"a safety function of {plural(len(self.system.stages), 'subsystem')}"
        if self.only_as_built:
            return f"What does {function} reach as it stands, and what holds it back?"
        within = limits_in_words(self.budget)
        if self.goal is None:
            return f"Which design of {function} has the lowest PFDavg, within {within}?"
        goal = f"reaches {self.goal} for the least {self.axis}"
        return f"Which design of {function} {goal}{f', within {within}' * bool(within)}?"

    @property
    def answer(self) -> str:
        subject = "The design below"
        if self.is_as_built:
            subject = "As built, the function" if self.only_as_built else "The answer is the function as built. It"
        return f"{subject} has {integrity(self.design)}.{self._weighted}"

    @property
    def proof(self) -> str:
        design = self.design
        if self.only_as_built:
            return "Each subsystem has the first device, vote and test interval that the table lists."
        if self.goal is not None or (design.gap is None and not design.proven_optimal):
            return super().proof
        if design.proven_optimal:
            level = level_kept(self.system)
            kept = f" with the fault tolerance for SIL {level}" * bool(level)
            return f"No design within budget{kept} has a lower PFDavg."
        return f"A better design may exist, but none within budget has a PFDavg below {format_pfd(design.bound or 0)}."

    @property
    def before(self) -> str:
        if self.is_as_built or (built := self.built.design) is None:
            return ""
        return f"As built, with the first choice in each row, the function has {integrity(built)}."

    @property
    def weakest(self) -> str:
        """What holds back each of the two levels, in the design that the report is on."""
        kinds, design, said = subsystems_of(self.design), self.design, []
        first = max(design.stages, key=lambda stage: stage.share)
        if len(kinds) > 1 and first.share:
            terms = kinds[first.name].terms(kinds[first.name].vote)
            cause = ", mostly from common cause" * (terms.common_cause > terms.independent)
            said.append(f"'{first.name}' has the largest share of the PFDavg, {first.share:.1%}{cause}.")
        if short := [name for name, x in kinds.items() if level_by_tolerance(x, x.vote) < (design.sil or 0)]:
            said.append(f"The PFDavg is that of SIL {design.sil}, but the fault tolerance of {listed(short)} is not.")
        return " ".join(said)

    @property
    def staircase_note(self) -> str:
        if self.around.left_out or not self.has_choices:
            return self.around.left_out
        others = limits_in_words(self.other_budgets)
        note = f"Each step is the lowest PFDavg for its {self.axis}{f', within {others}' * bool(others)}."
        if self.around.steps is None:
            note = "The steps are too many to work out within the limits, so only the Lagrange hull is given."
        note += " The hull ignores the other limits." * bool(others)
        if level := (self.goal and self.goal.level) or level_kept(self.system):
            return f"{note} Only votes with the fault tolerance for SIL {level} are counted."
        return f"{note} A step's place among the levels goes by its PFDavg alone."
