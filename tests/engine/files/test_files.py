import io
import zipfile

import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import sparewise as sw
from brute import seeded
from sparewise.files.formats.table import csv_bytes
from sparewise.files.meaning.header import read_table
from sparewise.model.columns import template

CLEAN = "stage,reliability,cost\nKühler,0.8,1250.5\nGerät,0.75,3400\n"
WANTED = [["Kühler", "0.8", "1250.5"], ["Gerät", "0.75", "3400"]]


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        (tmp_path / "parts").write_bytes(content if isinstance(content, bytes) else content.encode())
        return sw.read_system(tmp_path / "parts", **options)

    return read


def cells(system):
    table = system.table[["stage", "reliability", "cost"]]
    return [[name, f"{float(p):g}", f"{float(cost):g}"] for name, p, cost in table.to_numpy()]


def workbook(merge=None, **sheets):
    book, content = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append([cell[0] if isinstance(cell, tuple) else cell for cell in row])
            for column, cell in enumerate(row, 1):
                if isinstance(cell, tuple):
                    sheet.cell(sheet.max_row, column).number_format = cell[1]
    if merge:
        sheet.merge_cells(merge)
    book.save(content)
    return content.getvalue()


ORDINARY = {
    **{
        name: CLEAN.encode(name)
        for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252", "mac_roman", "cp850")
    },
    "carriage returns": CLEAN.replace("\n", "\r"),
    "pasted": "Subsystem\tReliability %\tUnit price\nKühler\t80\t1 250.50\nGerät\t75\t3 400",
    "german": "sep=;\r\nStage;Reliability;Cost (€)\r\nKühler;0,8;1.250,50 €\r\n"
    "Gerät;75 %;3.400 €\r\n;;\r\nSumme;;4.650,50",
    "quoted commas": 'stage,reliability,cost\nKühler,"0,8","1250,5"\nGerät,"0,75","3.400"',
    "report": "Parts, revision B\n\n,Item,Name,R,cost_usd,\n"
    ',1,Kühler,8e-1,"$1,250.50",\n\n,2,Gerät,.75,"$3,400",\n'
    ',,,,"$4,650.50",\n\n,Prices from May\n',
    "total with a product": CLEAN + "Total,0.6,4650.5\n",
    "markdown": "| stage | reliability | cost |\n|---|---|---|\n| Kühler | 0.8 | 1'250.5 |\n| Gerät | 0.75 | 3400 |",
    "aligned": "stage   reliability  cost\nKühler  0.8          1250.5\nGerät   0.75         3400",
    "workbook": workbook(
        Cover=[["Cost study"], ["Name", "Cost"]],
        Parts=[
            ["Title"],
            [],
            ["Stage", "Reliability (%)", "Price"],
            ["Kühler", (0.8, "0%"), 1250.5],
            ["Gerät", 75, 3400],
        ],
    ),
}


@pytest.mark.parametrize("content", ORDINARY.values(), ids=ORDINARY)
def test_an_ordinary_file_reads_like_a_clean_one(read, content):
    system = read(content)
    assert cells(system) == WANTED
    assert [part.q for part in system.parts] == [0.2, 0.25]
    assert cells(sw.read_system(system.table)) == WANTED


@pytest.mark.parametrize(
    ("header", "value"),
    [
        ("MTTF", "17520"),
        ("MTBF (years)", "2"),
        ("mtbf_days", "730"),
        ("MTBF", "2 years"),
        ("MTBF [khr]", "17.52"),
        ("Failure rate per year", "0.5"),
        ("Failure rate (%/yr)", "50"),
        ("λ (1/h)", "5.70776e-5"),
        ("Lambda (FIT)", "57077.6"),
        ("Failure rate (per 10^6 h)", "57.0776"),
        ("Failure rate (×10⁻⁶/h)", "57.0776"),
        ("Failures per million hours", "57.0776"),
    ],
)
def test_units_are_applied(read, header, value):
    assert read(f"stage,{header},cost\na,{value},1", mission_time=8760).parts[0].hazard == pytest.approx(0.5, rel=1e-6)


@pytest.mark.parametrize(
    ("content", "words", "fix", "wanted"),
    [
        ("stage,p,cost\na,0.4,1", "success or of failure", {"columns": {"p": "failure_probability"}}, (0.6, 1)),
        ('stage,reliability,cost\na,80%,"1,250"', "ambiguous: 1250 or 1.250", {"decimal": ","}, (0.8, 1.25)),
        ("stage;reliability;cost\na;80%;1.250", "ambiguous", {"decimal": ","}, (0.8, 1250)),
        ("stage,reliability,cost,price\na,0.8,1,2", "both give the cost", {"columns": {"cost": "ignore"}}, (0.8, 2)),
        ("Teil;Güte;Preis\na;0,8;3", "map it", {"columns": {"Güte": "reliability", "Preis": "cost"}}, (0.8, 3)),
        (
            workbook(Old=[["reliability", "cost"], [0.5, 1]], New=[["reliability", "cost"], [0.8, 1.125]]),
            "sheets: Old, New",
            {"sheet": "New"},
            (0.8, 1.125),
        ),
    ],
    ids=["p", "comma", "point", "twice", "unknown", "sheets"],
)
def test_what_is_ambiguous_is_asked_and_can_be_settled(read, content, words, fix, wanted):
    with pytest.raises(sw.InputError, match=words):
        read(content)
    system = read(content, **fix)
    assert (system.parts[0].p, float(system.table["cost"][0])) == wanted


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (
            "title\n\nstage,reliability,cost\na,80,1\n\nb,0.9,\nc,0.9,x",
            r"(?s)Row 4.*write 80%.*Row 6.*empty.*Row 7.*'x'",
        ),
        ("stage,reliability,cost\na,0.8,1,250", "Row 2 has more cells"),
        ('stage,reliability,cost\n"a,0.8,1\nb,0.8,1', "Row 2 opens a quotation"),
        ("stage,reliability (%),cost\na,0.8,1", "0.8% or 80.0%"),
        ("stage,MTBF (cycles),cost\na,800,1", "unit 'cycles'"),
        ("stage,reliability,cost\na,0.8,$1\nb,0.8,€1", "same unit or currency"),
        ("stage,reliability,weight (kg)\na,0.8,100 g", "same unit"),
        ("stage,Stage,reliability,cost\na,x,0.8,1\na,y,0.8,1", "both give the stage"),
        ("stage,reliability,cost\na,0.8,1\nunfinished", "Row 3"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\r", "not a text table"),
        (b"PK\x03\x04 damaged", "not a readable xlsx"),
        ("", "empty"),
    ],
)
def test_nothing_is_misread_silently(read, content, words):
    with pytest.raises(sw.InputError, match=words):
        read(content, mission_time=1)


def test_guesses_and_ignored_columns_are_noted(read):
    notes = " ".join(read(ORDINARY["report"].encode("cp1252")).notes)
    for words in (
        "cp1252",
        "header is in row 3",
        "'Item' is ignored",
        "Row 7 is ignored as a total",
    ):
        assert words in notes


@pytest.mark.parametrize(
    ("name", "page"),
    [("Насос подачи", "cp1251"), ("給水ポンプ", "cp932"), ("温度传感器", "gbk"), ("급수 펌프", "cp949")],
)
def test_names_in_other_scripts(read, name, page):
    assert read(f"stage,reliability,cost\n{name},0.9,1".encode(page)).stage_names == (name,)


def test_invisible_differences_do_not_split_a_stage(read):
    content = "stage,reliability,cost\nGerät a,0.9,1\nGera\u0308t\xa0a,0.8,1\n"
    assert [stage[:2] for stage in read(content).stages] == [("Gerät a", (0, 1))]
    assert read(CLEAN.encode() + b"\xff,0.9,1").stage_names[:2] == ("Kühler", "Gerät")


def test_merged_stage_names_and_zero_padding_in_a_workbook(read):
    rows = [["stage", "part", "reliability", "cost"], [(7, "000"), "a", 0.8, 1], [None, "b", 0.9, 2]]
    assert [stage[:2] for stage in read(workbook("A2:A3", Parts=rows)).stages] == [("007", (0, 1))]


def test_size_limits_come_before_parsing(read):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", bytes(100_000_001))
    with pytest.raises(sw.LimitError, match="100 MB"):
        read(packed.getvalue())
    with pytest.raises(sw.LimitError, match="10,000 stages"):
        read("reliability,cost\n" + "0.9,1\n" * 1_000_000)


def test_names_survive_a_csv_without_becoming_formulas(read):
    names = ["=1+1", "+5 V rail", "-5", "@home", "'=x", "'quoted", "<b>x</b>", "NA", "007", 'a,"b"']
    content = csv_bytes(pd.DataFrame({"stage": names, "reliability": "0.9", "=cmd": "1"}))
    assert b"\n'=1+1," in content and b",'=cmd" in content
    assert (read(content).stage_names, read(content).other_columns) == (tuple(names), ("=cmd",))


def test_the_template_is_a_valid_table(read):
    assert sw.solve(read(csv_bytes(pd.DataFrame(template())), mission_time=1000), target=0.99).proven_optimal


HEADERS = ["stage", "part", "reliability", "MTBF (y)", "mttr", "fit", "k", "max_units", "min_units", "units", "cost"]
HEADERS += [
    "weight",
    "redundancy",
    "switch_reliability",
    "common_cause",
    "weibull_scale",
    "weibull_shape",
    "",
    "p",
    "x",
]
CELLS = ["0.9", "1", "2", "3", "0", "", "", "-1", "1e400", "1e-280", "1e280", "nan", "1,250", "80%", "standby", "Total"]
CELLS += ['"', "٣", "1_0", "$", "²", "1.2.3", "\0", "9" * 30, "--", "0,5"]


@settings(seeded, max_examples=500)
@given(st.data())
def test_damaged_and_odd_tables_give_a_system_or_an_input_error(data):
    if data.draw(st.booleans()):
        headers = [
            "cost",
            data.draw(st.sampled_from(HEADERS[2:6])),
            *data.draw(st.lists(st.sampled_from(HEADERS), max_size=4)),
        ]
        row = st.lists(
            st.sampled_from(["1", "2", "0.9"]) | st.sampled_from(CELLS), min_size=len(headers), max_size=len(headers)
        )
        separator = data.draw(st.sampled_from(",;\t"))
        content = "\n".join(map(separator.join, [headers, *data.draw(st.lists(row, max_size=3))])).encode()
    else:
        content = data.draw(st.sampled_from([*ORDINARY.values(), csv_bytes(pd.DataFrame(template()))]))
        content, at = content if isinstance(content, bytes) else content.encode(), data.draw(st.integers(0, 150))
        content = content[:at] + data.draw(st.binary(max_size=3)) + content[at + data.draw(st.integers(0, 9)) :]
    try:
        system = sw.read_system(read_table(content), mission_time=100, mixing=True)
    except sw.InputError as error:
        assert str(error)
        return
    assert system.stages and len(system.table) == len(system.parts)
    assert all(0 < part.p <= 1 and part.p + part.q == pytest.approx(1) and part.k >= 1 for part in system.parts)
    assert all((resource.ticks >= 0).all() for resource in system.counted)
