"""Sparewise: where redundancy and money buy the most reliability."""

from typing import TYPE_CHECKING

__version__ = "0.1.0"

if TYPE_CHECKING:
    from sparewise import classic, whatif
    from sparewise.allocation.evaluating import Evaluation, evaluate
    from sparewise.allocation.frontier import Frontier, frontier
    from sparewise.files.exporting import export
    from sparewise.files.parts.reader import read_system
    from sparewise.investing.allocation import Investment, invest
    from sparewise.model.design import Design
    from sparewise.model.system import System
    from sparewise.solving import solve
    from sparewise.standby.policy import StandbyPolicy, standby_policy
    from sparewise.stock.choosing import spares
    from sparewise.stock.stock import Stock
    from sparewise.support.errors import InfeasibleError, InputError, LimitError, SparewiseError
    from sparewise.support.watch import watching
else:
    from sparewise.support.lazy import exported

    __getattr__, __dir__ = exported(
        __name__,
        {
            "Design": "model.design",
            "Evaluation": "allocation.evaluating",
            "Frontier": "allocation.frontier",
            "InfeasibleError": "support.errors",
            "InputError": "support.errors",
            "Investment": "investing.allocation",
            "LimitError": "support.errors",
            "SparewiseError": "support.errors",
            "StandbyPolicy": "standby.policy",
            "Stock": "stock.stock",
            "System": "model.system",
            "classic": "classic",
            "evaluate": "allocation.evaluating",
            "export": "files.exporting",
            "frontier": "allocation.frontier",
            "invest": "investing.allocation",
            "read_system": "files.parts.reader",
            "solve": "solving",
            "spares": "stock.choosing",
            "standby_policy": "standby.policy",
            "watching": "support.watch",
            "whatif": "whatif",
        },
    )
    del exported

__all__ = [
    "Design",
    "Evaluation",
    "Frontier",
    "InfeasibleError",
    "InputError",
    "Investment",
    "LimitError",
    "SparewiseError",
    "StandbyPolicy",
    "Stock",
    "System",
    "classic",
    "evaluate",
    "export",
    "frontier",
    "invest",
    "read_system",
    "solve",
    "spares",
    "standby_policy",
    "watching",
    "whatif",
]
