import random

from sparewise_dashboard.views.wording import shortened, with_whole


def test_a_long_name_keeps_its_ends_or_the_place_at_which_it_differs():
    port, starboard = (f"Hydraulic pump assembly, main gear, {side}" for side in ("port", "starboard"))
    assert shortened([port, starboard, "fan"], 24) == {
        port: "Hydraulic p…n gear, port",
        starboard: "Hydraulic p…r, starboard",
        "fan": "fan",
    }
    middles = [f"Hydraulic pump assembly no. {n} of the main landing gear" for n in (1, 2)]
    assert [*shortened(middles, 24).values()] == ["Hydrauli…y no. 1 of the…", "Hydrauli…y no. 2 of the…"]


def test_names_that_differ_never_look_the_same():
    draw = random.Random(1)
    for _ in range(300):
        names = {"".join(draw.choices("a b", (12, 1, 1), k=draw.randint(1, 50))) for _ in range(12)}
        longest = draw.randint(8, 30)
        short = shortened(sorted(names), longest)
        assert len(set(short.values())) == len(names)
        assert all(len(text) <= longest or text == name for name, text in short.items())


def test_the_whole_name_is_on_hover_as_text():
    assert with_whole('<b>"x"', "<…") == '<span title="&lt;b&gt;&quot;x&quot;">&lt;…</span>'
    assert with_whole("<b>", "<b>") == "&lt;b&gt;"
