"""The systems in the example picker."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache
from importlib.resources import files

import pandas as pd

from sparewise.files.meaning.header import read_table
from sparewise_dashboard.state.inputs import as_text

_LONGEST = 50  # rows
_READ: set[str] = set()  # the cells of each example that has been opened


@dataclass(frozen=True)
class Example:
    """A parts table, the question it opens on, and a line on what to try."""

    title: str
    file: str
    hint: str
    budget: Mapping[str, float]
    target: float | str
    mission_time: float | None = None
    structure: str = ""
    shelf: bool = False
    units: Mapping[str, str] = field(default_factory=dict)  #: in which its columns are shown

    def table(self) -> pd.DataFrame:
        return _table(self.file).copy()


@cache
def _table(file: str) -> pd.DataFrame:
    table = read_table(files(__name__).joinpath(file).read_bytes(), file).to_frame()
    _READ.add(_cells(as_text(table)))
    return table


def _cells(table: pd.DataFrame) -> str:
    return repr([list(table.columns), table.to_numpy().tolist()])


def example_cells(table: pd.DataFrame) -> str | None:
    """The table as a key, if it is an example's."""
    return cells if len(table) <= _LONGEST and (cells := _cells(table)) in _READ else None


EXAMPLES = {
    "kettelle": Example(
        title="Four stages (Kettelle, 1962)",
        file="kettelle.csv",
        hint="Kettelle reaches 0.99 for a cost of 44.6. Lower the budget a little and see which stages give way.",
        budget={"cost": 44.6},
        target=0.99,
    ),
    "bricker": Example(
        title="Satellite (Bricker, 1997)",
        file="bricker.csv",
        hint="Slide the weight from 7 to 12 kg. At 11 kg the best design gives up a spare that it had at 10.",
        budget={"weight": 12},
        target=0.75,
    ),
    "bien": Example(
        title="k-out-of-n, cost and weight (Bien, 1972)",
        file="bien.csv",
        hint="Tighten the weight budget and watch the staircase flatten: past that point money buys nothing.",
        budget={"cost": 130, "weight": 38},
        target=0.95,
    ),
    "ground_station": Example(
        title="Ground station, 30 stages (illustrative)",
        file="ground_station.csv",
        hint="The figures are invented. Ask for a target of 0.999, then improve the power amplifier in the table.",
        budget={"cost": 1700},
        target=0.99,
    ),
    "ground_station_backed_up": Example(
        title="Ground station with its backups (illustrative)",
        file="ground_station_backed_up.csv",
        hint="The figures are invented. Lower the budget, and see in the block diagram when the diesel is left out.",
        budget={"cost": 1300},
        target=0.99,
        structure="(Utility feed or Diesel generator) and (Frequency standard or GNSS clock) "
        "and (Position encoder or Tracking receiver) and ((Edge router and Fibre link) or Storage node)",
    ),
    "bridge": Example(
        title="A bridge, from a column of feeders (illustrative)",
        file="bridge.csv",
        hint="The figures are invented. Raise the budget: the spares gather on one path instead of spreading evenly.",
        budget={"cost": 20},
        target=0.99,
    ),
    "data_centre": Example(
        title="Data centre, two power paths (illustrative)",
        file="data_centre.csv",
        hint="The figures are invented. Ask for the least total cost, and find the price at which path B pays.",
        budget={"cost": 400000},
        target=0.9999,
        structure="(((Utility A or Generator) and Switchboard A and UPS A) "
        "or ((Utility B or Generator) and Switchboard B and UPS B)) and (Fibre east or Fibre west or Microwave)",
    ),
    "cooling": Example(
        title="Loss of cooling, a fault tree (illustrative)",
        file="cooling.csv",
        hint="The figures are invented. Raise the budget, and watch the orange events move about the fault tree.",
        budget={"cost": 600},
        target=0.999,
        structure="""toplevel "No cooling";
"No cooling" or "Both trains" "No power" "No start" "Strainer" "Heat exchanger";
"Both trains" and "Train A" "Train B";
"Train A" or "Pump A" "Valve A";
"Train B" or "Pump B" "Valve B";
"No power" and "Grid supply" "No backup";
"No backup" or "Diesel generator" "Transfer switch" "Controller";
"No start" and "No signal" "Operator";
"No signal" or "Sensors" "Controller";
"Sensors" 2of3 "Flow sensor 1" "Flow sensor 2" "Flow sensor 3";""",
    ),
    "pump_station": Example(
        title="Pump station, lives and standby (illustrative)",
        file="pump_station.csv",
        hint="The figures are invented. Lengthen the mission and see which parts are chosen, then allow mixing.",
        budget={"cost": 50000},
        target=0.95,
        mission_time=8760,
    ),
    "server_room": Example(
        title="Server room, MTBF and MTTR (illustrative)",
        file="server_room.csv",
        hint="The figures are invented. Ask for five nines, 0.99999, then halve the chiller's repair time.",
        budget={"cost": 130000},
        target=0.9999,
    ),
    "gas_plant": Example(
        title="Gas plant, trains and a store (illustrative)",
        file="gas_plant.csv",
        hint="The figures are invented. Raise the budget, and see when a second compressor beats spares in the store.",
        budget={"cost": 1250},
        target=0.999,
        shelf=True,
    ),
    "small_satellite": Example(
        title="Small satellite, cold and warm spares (illustrative)",
        file="small_satellite.csv",
        hint="The figures are invented. A waiting unit weighs as much as a running one, but draws little or no power.",
        budget={"weight": 15, "power": 36},
        target=0.97,
        mission_time=43800,
    ),
    "safety_function": Example(
        title="Safety function, votes and tests (illustrative)",
        file="safety_function.csv",
        hint="The figures are invented. Ask for SIL 2, then SIL 3, and then limit the spurious trips.",
        budget={"cost": 125000},
        target="SIL2",
        mission_time=175200,
        units={"test_interval": "months"} | dict.fromkeys(("lambda_du", "lambda_dd", "lambda_s"), "FIT"),
    ),
    "controller": Example(
        title="Control cabinet, a bill of materials (illustrative)",
        file="controller.csv",
        hint="The figures are invented. See which item holds it back, then add units one at a time.",
        budget={"count": 23},
        target=0.99,
        mission_time=8760,
    ),
}
