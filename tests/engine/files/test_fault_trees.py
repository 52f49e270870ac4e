"""Reading fault trees: Open-PSA, Galileo and tables of gates."""

import io
import math

import pytest

import sparewise as sw
from sparewise.files.meaning.header import read_table
from sparewise.files.trees.galileo import is_tree_text, renamed_event
from sparewise.support import limits
from sparewise.support.errors import MissionTimeError, StructureError


def read(text, parts=None, **options):
    return sw.read_system(io.StringIO(text), parts=parts and io.StringIO(parts), **options)


def top(system):
    return sw.evaluate(system).unreliability


def model(*pieces):
    return f'<opsa-mef><define-fault-tree name="t">{"".join(pieces)}</define-fault-tree></opsa-mef>'


def gate(name, kind, *inputs):
    named = "".join(each if each[0] == "<" else f'<event name="{each}"/>' for each in inputs)
    return f'<define-gate name="{name}"><{kind}>{named}</{kind.split()[0]}></define-gate>'


def event(name, law, label=""):
    law = law if isinstance(law, str) else floats(law)
    return f'<define-basic-event name="{name}">{label and f"<label>{label}</label>"}{law}</define-basic-event>'


def floats(*numbers):
    return "".join(f'<float value="{number}"/>' for number in numbers)


TIME = "<system-mission-time/>"
PAIR = gate("top", "and", "a", "b")
AB = event("a", 0.1) + event("b", 0.2)
GALILEO = 'toplevel "T";\n"T" or "G" "c";\n"G" and "a" "b";\n"a" prob=0.1;\n"b" prob=0.2;\n"c" prob=0.01;\n'
OF_ABC = 1 - 0.98 * 0.99


def test_rates_and_lives_leave_the_mission_time_free():
    laws = event("a", f"<exponential>{floats(1e-3)}{TIME}</exponential>")
    laws += event("b", f"<Weibull>{floats(500, 2, 0)}{TIME}</Weibull>", "Bearing wears")
    system = read(model(PAIR, laws))
    assert system.needs_mission_time and system.table["description"].tolist() == ["", "Bearing wears"]
    for hours in (100, 700):
        wanted = math.expm1(-hours / 1000) * math.expm1(-((hours / 500) ** 2))
        assert top(sw.read_system(system, mission_time=hours)) == pytest.approx(wanted, rel=1e-12)


def test_a_law_that_is_fixed_at_one_time_says_so_at_another():
    text = model(PAIR, event("a", f"<GLM>{floats(0, 1e-3, 1e-3)}{TIME}</GLM>"), event("b", 1))
    with pytest.raises(MissionTimeError, match="'a'"):
        read(text)
    system = read(text, mission_time=500)
    assert top(system) == pytest.approx((1 - math.exp(-1)) / 2) and not system.warnings
    assert "worked out for 500 hours" in system.notes[0]
    assert not sw.read_system(system, mission_time=500).warnings
    assert "'a' was worked out for 500 hours" in sw.read_system(system, mission_time=9).warnings[0]


def test_private_names_go_by_their_paths():
    def train(name, chance):
        held = gate("fails", "or", "pump", "bus") + event("pump", chance)
        return f'<define-component name="{name}" role="private">{held}</define-component>'

    system = read(
        model(gate("top", "and", "x.fails", "t.y.fails"), train("x", 0.1), train("y", 0.2), event("bus", 0.5))
    )
    assert system.stage_names == ("t.x.pump", "t.y.pump", "bus")
    assert top(system) == pytest.approx(0.5 + 0.5 * 0.02)


@pytest.mark.parametrize(
    ("formula", "wanted"),
    [
        (("imply", "a", "b"), 1 - 0.1 * 0.8),
        (("iff", "a", "b"), 0.02 + 0.72),
        (('cardinality min="1" max="1"', "a", "b"), 0.26),
        (("or", '<not><event name="a"/></not>', '<and><event name="b"/><constant value="true"/></and>'), 0.92),
    ],
)
def test_the_rarer_connectives(formula, wanted):
    assert top(read(model(gate("top", *formula), AB))) == pytest.approx(wanted)


def test_a_histogram_is_read_in_the_way_that_makes_sense():
    def histogram(low, *bins):
        return event("a", f"<histogram>{floats(low)}{''.join(f'<bin>{floats(*x)}</bin>' for x in bins)}</histogram>")

    for law, wanted, words in [
        (histogram(100, (130, 0.1), (140, 0.5)), 0.2, "as its value"),
        (histogram(0, (0.2, 3), (0.4, 1)), 0.15, "as its weight"),
    ]:
        system = read(model(PAIR, law, event("b", 1)))
        assert top(system) == pytest.approx(wanted) and words in system.warnings[0]


def test_several_tops_are_listed_and_one_is_chosen():
    text = model(PAIR, gate("other", "or", "a", "b"), AB)
    with pytest.raises(sw.InputError, match="'top', 'other'"):
        read(text)
    assert top(read(text, top="other")) == pytest.approx(0.28)
    assert top(sw.read_system(read_table(text.encode()), top="top")) == pytest.approx(0.02)
    assert read(GALILEO, top="G").stage_names == sw.read_system(read(GALILEO), top="G").stage_names == ("a", "b")


def test_parts_come_from_a_table_or_a_second_file():
    data = f"<opsa-mef><model-data>{AB}</model-data></opsa-mef>"
    assert top(read(model(PAIR), data)) == pytest.approx(0.02)
    assert top(read("toplevel T; T and a b;", data)) == pytest.approx(0.02)
    system = read(GALILEO, "Event;λ (FIT);Price\na;;2,5\nb;1000000;4\nc;;9\nd;;1\nTotal;;16,5\n", mission_time=100)
    assert top(system) == pytest.approx(1 - 0.99 * (1 + 0.1 * math.expm1(-0.1)))
    assert sw.evaluate(system).usage == {"cost": 15.5}
    assert system.warnings == ("The file of parts has 'd', but no such event is under the top.",)


def group(model_name):
    members = '<members><basic-event name="a"/><basic-event name="b"/></members>'
    held = f"{members}<distribution>{floats(0.1)}</distribution><factor>{floats(0.2)}</factor>"
    return f'<define-CCF-group name="both" model="{model_name}">{held}</define-CCF-group>'


def test_a_common_cause_is_never_made_redundant():
    best = sw.solve(read(model(PAIR, group("beta-factor"))), budget={"count": 4})
    assert best.units["both"] == 1 and best.unreliability == pytest.approx(1 - 0.98 * (1 - 0.08**3))


def test_a_common_cause_costs_nothing():
    best = sw.solve(read(model(PAIR, group("beta-factor")), "event,cost\na,1\nb,5"), budget=7)
    assert best.units == {"a": 2, "b": 1, "both": 1} and not best.warnings


def test_factors_in_a_table_of_parts_multiply_and_labels_stay():
    text = model(PAIR, event("a", 0.1, "Seal leaks"), event("b", 1))
    system = read(text, "item,λb (FPMH),πE,πQ\na,10,2,5", mission_time=1000)
    assert top(system) == pytest.approx(-math.expm1(-0.1)) and system.table["description"][0] == "Seal leaks"


def parameter(name, value):
    return f'<define-parameter name="{name}">{value}</define-parameter>'


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (
            model(gate("top", "or", "g", "a"), gate("g", "or", "h", "a"), gate("h", "or", "g", "b"), AB),
            "'g' → 'h' → 'g'",
        ),
        (model(PAIR, AB, parameter("p", '<parameter name="p"/>')), "parameters form a loop: 'p'"),
        (model(PAIR, event("a", 0.1)), "no failure data for 'b'"),
        (model(gate("top", "or", "a", '<gate name="g"/>'), AB), "gate 'g', which is not defined"),
        (model(PAIR, event("a", 0.1), event("b", 1.5)), "'b' has a probability of 1.5"),
        (model(PAIR, event("a", 0.1), event("b", f"<div>{floats(1, 0)}</div>")), "'b' has a <div>"),
        (model(PAIR, event("a", 0.1), event("b", '<extern-function name="f"/>')), "extern-function"),
        (model(PAIR, group("MGL")), "'both' has the model MGL"),
        (model(gate("top", "priority-and", "a", "b"), AB), "priority-and"),
        (model(gate("top", 'atleast min="3"', "a", "b"), AB), "asks for 3 of its 2"),
        ('<opsa-mef><define-event-tree name="e"/></opsa-mef>', "define-event-tree"),
        ('<!DOCTYPE opsa-mef [<!ENTITY x "y">]>' + model(PAIR, AB), "entities"),
        ('<!DOCTYPE opsa-mef SYSTEM "other.dtd">' + model(PAIR, AB), "outside reference"),
        (model(PAIR, AB, '<xi:include href="other.xml"/>'), "outside references"),
        (model(PAIR, AB)[:-5], "not well-formed"),
        (model(gate("top", "or", "<not>" * 100 + "</not>" * 100)), "100 levels"),
        (GALILEO.replace("and", "wsp"), "Line 3: 'G' is a wsp gate"),
        (GALILEO + '"D" fdep "c" "a";', "'D' is a fdep gate"),
        (GALILEO.replace("prob=0.2", "lambda=1 repair=3"), "repair=3 of 'b'"),
        (GALILEO.replace("and", "2of3"), "2of3, but has 2"),
        (GALILEO.replace('"c";', '"c"'), "semicolon is missing"),
        ("Name,Gate,Parent,Q\nT,PAND,,\na,,T,0.1\nb,,T,0.1", "'T' is a PAND gate"),
        ("Name,Gate,Parent,Q\nT,AND,,\na,,T,0.1\nb,,U,0.1", "Row 4, column 'Parent': there is no gate 'U'"),
        ("Name,Gate,Parent,Q\nT,AND,,\nG,,T,\na,,G,0.1\nb,,G,0.1", "'G' has inputs, so it needs a gate"),
        ("Name,Gate,Parent,Q\nT,AND,,\nG,OR,T,\na,,T,0.1\na,,G,0.2", "'0.2' differs from '0.1'"),
        ("Name,Gate,Inputs,Q\nT,AND,a;b,\na,,,0.1", "'b'"),
    ],
    ids=lambda text: text[-30:],
)
def test_a_refusal_names_its_cause(text, words):
    with pytest.raises(sw.InputError) as refusal:
        read(text, mission_time=1)
    assert words in str(refusal.value)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (model(PAIR, AB, '<define-substitution name="swap"/>'), "<define-substitution> ('swap')"),
        (model(PAIR, AB, event("spare", 0.5)), "'spare'"),
        (model(PAIR, event("a", 0.7), AB), "more than once"),
        (GALILEO.replace('"T" or', '"T" and').replace('"T";', '"G";'), "not counted: 'T'"),
        ("Name,Gate,Parent,PFDavg\nT,AND,,\na,,T,0.1\nb,,T,0.2", "averages do not multiply"),
        ("Name,Gate,Parent,PFD\nT,AND,,\na,,T,0.1\nb,,T,0.2", "averages do not multiply"),
    ],
    ids=lambda text: text[-30:],
)
def test_what_is_left_out_is_warned_of(text, words):
    system = read(text)
    assert top(system) == pytest.approx(0.02) and len(system.warnings) == 1 and words in system.warnings[0]


def test_long_chains_need_no_recursion():
    gates = [gate(f"g{n}", "or", f"g{n + 1}" if n < 1500 else "a", "b") for n in range(1501)]
    chain = [parameter(f"p{n}", f'<parameter name="p{n + 1}"/>' if n < 1500 else floats(0.1)) for n in range(1501)]
    assert top(read(model(*gates, *chain, event("a", '<parameter name="p0"/>'), event("b", 0.2)))) == pytest.approx(
        0.28
    )


@pytest.mark.parametrize("limit", ["TREE_ELEMENTS TREE_WORDS", "TREE_INPUTS", "GATES", "STAGES"])
def test_the_limits_hold_for_each_format(limit, monkeypatch):
    for name in limit.split():
        monkeypatch.setattr(limits, name, 1)
    for text in (GALILEO, model(gate("T", "or", "top", "a"), PAIR, AB)):
        with pytest.raises(sw.LimitError, match="limit"):
            read(text)


@pytest.mark.parametrize(
    "text",
    [
        "// one\n/* and; two */ toplevel T;\nT vot1 G c; G 2of2 a b;\na prob=.1 dorm=0; b prob = 0.2; c prob=1e-2",
        "Name,Gate,Parent,Failure probability\nT,OR,,\nG,AND,T,\na,,G,0.1\nb,,G,0.2\nc,,T,0.01",
        'Gate,Type,Inputs,Probability\nT,OR,"G, c",0.03\nG,AND,a b,\na,Basic,,0.1\nb,Basic,,0.2\nc,Undeveloped,,0.01',
        "ID;Name;Type;Gate type;Parent ID;Q (%)\nT;Loss;Top event;OR;;\nG;Both;Gate;2oo2;T;\na;Pump;Basic event;;g;10\n"
        "b;Pump;Basic event;;G;20\nc;Tank;Basic event;;T;1,0",
        "Event,Logic,k,Input 1,Input 2,P\nT,OR gate,,G,c,\nG,Vote,2,a,b,\na,,,,,0.1\nb,,,,,0.2\nc,,,,,0.01",
        "Level,Event,Gate,Prob\n0,T,OR,\n1,G,AND,\n2,a,,0.1\n2,b,,0.2\n1,c,,0.01",
        "No,Description,Gate,Prob\n1,T,OR,\n1.1,G,AND,\n1.1.1,a,,0.1\n1.1.2,b,,0.2\n1.2,c,,0.01",
        "Name,Gate,Parent,Q\nT,AND,,\nG,OR,T,\nH,OR,T,\na,,G,0.1\nb,,H,0.2\nc,,G,0.01\nc,,H,\nh,House,G;H,0",
    ],
    ids=range(8),
)
def test_one_tree_in_many_forms(text):
    system = read(text)
    assert system.stage_names == ("a", "b", "c") and not system.warnings
    assert top(system) == pytest.approx(OF_ABC)


def test_gates_and_events_in_two_tables():
    system = read("Gate,Type,Inputs\nT,OR,G;c\nG,AND,a;b", "Event,Probability,Cost\na,0.1,1\nb,0.2,1\nc,0.01,1")
    assert top(system) == pytest.approx(OF_ABC) and system.resources == ("cost",)


def test_a_bill_of_logic_chips_is_no_tree():
    system = read(
        "item,parent,type,fit\nboard,,,\nU1,board,NAND,5\nU2,board,AND,5\nR1,board,resistor,1\nC1,board,cap,1"
    )
    assert system.structure is None


def test_votes_in_a_list_of_assemblies_are_no_gates():
    system = read("item,parent,voting logic,reliability\nskid,,,\npump,skid,1oo2,0.9")
    assert top(system) == pytest.approx(0.01)


def test_a_table_may_hold_its_tree_above_its_header():
    system = read('System structure,"// a pair\ntoplevel T;\nT and a b;"\nstage,reliability\na,0.9\nb,0.8')
    assert top(system) == pytest.approx(0.02)


NAMES = ["Total", "total", "Subtotal", "ditto", "# 1", 'a "b"; c\\', "or", "007", "1.0", "System MTBF", "-", "toplevel"]


def test_names_and_labels_survive_the_round_trip():
    inputs = [f'"{name.replace(chr(92), chr(92) * 2).replace(chr(34), chr(92) + chr(34))}"' for name in NAMES]
    events = "".join(f"{name} prob={0.5 if n else 1};" for n, name in enumerate(inputs))
    system = read(f'toplevel T; T and H {" ".join(inputs)} label="All; lost"; H true; {events}')
    uploaded = sw.read_system(read_table(sw.export(system).encode("utf-16")))
    for again in (system, sw.read_system(system.table, structure=system.structure.text), uploaded):
        assert again.stage_names == tuple(NAMES) and top(again) == pytest.approx(0.5**11)
        assert again.structure.text == system.structure.text and again.structure.faults.gates[-1].label == "All; lost"


@pytest.mark.parametrize(
    ("text", "place"),
    [
        ("toplevel T; T or a b d;", "d;"),
        ("toplevel T; T or a G; G maybe b c;", "maybe"),
        ("toplevel T; T or a G; G and T b c;", "T or"),
        ('toplevel T; T or a "b c;', '"b'),
        ("toplevel T; T or a b c; a prob=0.5;", "a prob"),
        ("toplevel T; T or a b; b or a c;", "b or"),
    ],
)
def test_a_mistake_in_the_text_has_its_place(text, place):
    with pytest.raises(StructureError) as refusal:
        sw.read_system(read(GALILEO).table, structure=text)
    assert refusal.value.at == text.index(place)


def test_a_row_that_the_tree_does_not_use_is_named():
    system = sw.read_system(read(GALILEO), structure="toplevel T; T and a b;")
    assert top(system) == pytest.approx(0.02) and "'c'" in system.warnings[0]


def test_renaming_touches_only_the_event():
    text = 'toplevel T; T or "or" G label="or"; // or\nG and "or" b;'
    assert renamed_event(text, "or", 'x "y"') == text.replace('or "or"', r'or "x \"y\""').replace(
        'and "or"', r'and "x \"y\""'
    )
    assert renamed_event(text, "b", "G") == renamed_event(text, "b", "") == text
    assert is_tree_text(text) and is_tree_text('toplevel "T"') and not is_tree_text("toplevel or b")
