"""The wires of the block diagram, followed as a reader would follow them, give the system's truth table."""

import random
import re
from html.parser import HTMLParser
from itertools import combinations, pairwise

import pandas as pd
import pytest

import sparewise as sw
from random_structures import holds, random_text, states_of
from sparewise_dashboard.views.diagram import block_diagram, cut_set_table, page_count, page_of
from sparewise_dashboard.views.diagram.groups import BOX_HEIGHT, BOX_WIDTH


def built(names, structure=None, **columns):
    table = pd.DataFrame({"stage": list(names), "reliability": 0.9, **columns})
    return sw.evaluate(sw.read_system(table, structure=structure)).design


class Picture(HTMLParser):
    """Boxes, wires and votes of each piece, from the markup alone."""

    def __init__(self, markup):
        super().__init__()
        self.pieces, self.shifts = [], [(0, 0)]
        self.feed(markup)

    def handle_starttag(self, tag, attributes):
        given, (dx, dy) = dict(attributes), self.shifts[-1]
        kind = given.get("class", "")
        if tag == "svg":
            self.pieces.append({"boxes": [], "wires": [], "loops": [], "heads": set(), "votes": [], "ends": []})
        elif tag == "g":
            x, y = map(float, re.findall(r"-?[\d.]+", given["transform"]))
            self.shifts.append((dx + x, dy + y))
        elif tag == "figure":
            x, y = (round(24 * float(em)) / 2 for em in re.findall(r"([\d.]+)em", given["style"]))
            self.pieces[-1]["boxes"].append((int(given["data-stage"]), x, y))
        elif tag == "circle":
            self.pieces[-1][f"{kind or 'vote'}s"].append((dx + float(given["cx"]), dy + float(given["cy"])))
        elif tag == "path":
            piece, lines = self.pieces[-1], lines_of(given["d"], dx, dy)
            if "onward" in kind:
                piece["ends"].append(lines[0][0])
            elif kind == "arrow loop":
                piece["heads"].add(lines[0][0])
            elif kind != "arrow":
                piece["loops" if "loop" in kind else "wires"] += lines

    def handle_endtag(self, tag):
        if tag == "g":
            self.shifts.pop()


def lines_of(path, dx, dy):
    """Each unbroken run of a path, as its corners."""
    runs, x, y = [], 0, 0
    for letter, numbers in re.findall(r"([A-Za-z])([-\d. ]*)", path):
        *_, a, b = [0, 0, *map(float, re.findall(r"-?[\d.]+", numbers))]
        ends = {"M": (a, b), "C": (a, b), "m": (x + a, y + b), "H": (b, y), "h": (x + b, y), "V": (x, b)}
        x, y = ends.get(letter, (x, y))
        runs += [[]] * (letter in "Mm")
        runs[-1] = [*runs[-1], (round(x + dx, 1), round(y + dy, 1))]
    return runs


def conducts(piece, up):
    """A straight wire joins whatever touches it. One between columns leads rightwards, a loop as its heads point."""
    links = {}
    corners = {corner for run in piece["wires"] for corner in run}
    for run in piece["wires"]:
        for (x, y), (x2, y2) in pairwise(run):
            on_it = [c for c in corners if c[0] == x == x2 and min(y, y2) <= c[1] <= max(y, y2)]
            for one in on_it:
                links.setdefault(one, set()).update(on_it)
            links.setdefault((x, y), set()).add((x2, y2))

    def box_at(x, y):
        (found,) = (
            b for b in piece["boxes"] if min(abs(x - b[1]), abs(x - b[1] - BOX_WIDTH)) < 0.6 > abs(y - b[2] - 32) - 32
        )
        return found

    for box in piece["boxes"]:
        sides = [(round(box[1] + shift, 1), round(box[2] + BOX_HEIGHT / 2, 1)) for shift in (0, BOX_WIDTH)]
        links.setdefault(sides[0], set()).add(box)
        links[box] = {sides[1]}
    for run in piece["loops"]:
        for tail, head in ((run[0], run[-1]), (run[-1], run[0])):
            links[box_at(*tail)] |= {box_at(*head)} if head in piece["heads"] else set()
    reached = [piece["ends"][0]]
    for place in reached:
        if len(place) == 2 or up[place[0]]:
            reached += links.get(place, set()).difference(reached)
    return piece["ends"][1] in reached


def check(design, works):
    markup = "".join(block_diagram(design, page, 4) for page in range(page_count(design.system, 4)))
    pieces = Picture(markup).pieces
    assert {box[0] for piece in pieces for box in piece["boxes"]} == set(range(len(design.stages)))
    for piece in pieces:
        for (_, x, y), (_, x2, y2) in combinations(piece["boxes"], 2):
            assert abs(x - x2) > BOX_WIDTH or abs(y - y2) > BOX_HEIGHT
    for up in states_of(design.stages):
        assert all(conducts(piece, up) for piece in pieces) == works(up), up


@pytest.mark.parametrize("seed", range(12))
def test_text_is_wired_as_it_reads(seed):
    design = built("abcdef", f"f or {random_text(random.Random(seed), 'abcde', repeats=2, votes=False)}")
    check(design, lambda up: holds(design.system.structure.tree, up))


def test_a_long_branch_is_folded_and_stays_one_branch():
    design = built("abcdefgh", "h or (a and b and c and d and e and f and g)")
    assert max(x for _, x, _ in Picture(block_diagram(design)).pieces[0]["boxes"]) < 5 * BOX_WIDTH
    check(design, lambda up: up[7] or all(up[:7]))


@pytest.mark.parametrize("seed", range(40))
def test_feeders_are_wired_as_they_feed(seed):
    rng, names = random.Random(seed), "abcdefg"
    fed = [set(rng.sample(range(at), min(at, rng.choice((1, 2, 2))))) if at > seed % 2 else set() for at in range(7)]
    for _ in range(seed % 4):
        early, late = sorted(rng.sample(range(2, 6), 2))
        fed[early].add(late)
    design = built(names, fed_by=["; ".join(names[at] for at in own) for own in fed])

    def works(up):
        live = set()
        for _ in fed:
            live = {at for at, own in enumerate(fed) if up[at] and (not own or own & live)}
        return bool(live.difference(*fed))

    check(design, works)


def test_blocks_say_their_units_importance_and_danger_as_text():
    names = ["<b>bus", "a", "b", "c", "spare"]
    design = built(names, "2 of (a, b, c or spare) and (a or b)", min_units=[1, 2, 1, 1, 0])
    markup = block_diagram(design)
    boxes = {
        int(n): (kind, inside) for kind, n, inside in re.findall(r'"(box[^"]*)".*?stage="(\d)"(.*?)</figure', markup)
    }
    assert [boxes[n][0] for n in range(5)] == ["box single", "box shared", "box shared", "box", "box absent"]
    assert ["single point of failure" in boxes[n][1] for n in range(5)] == [True, False, False, False, False]
    assert "1 of 2" in boxes[1][1] and "imp. 0.162" in boxes[1][1]  # the bus works, and just one of b and c
    assert "left out" in boxes[4][1] and ">2/3<" in markup
    cuts = cut_set_table(design)
    assert re.findall(r"<span>(.*?)</span>", cuts)[:3] == ["&lt;b&gt;bus", "b", "c"] and cuts.count("<tr>") == 5
    assert "<b>bus" not in markup + cuts and "<script" not in markup
    assert cut_set_table(built("ab")) == ""


@pytest.mark.parametrize("word", ["and", "or"])
def test_a_thousand_stages_are_each_on_one_page(word):
    design = built([f"s{n}" for n in range(1000)], " and ".join(f"(s{n} {word} s{n + 1})" for n in range(0, 1000, 2)))
    pages = [re.findall(r'data-stage="(\d+)"', block_diagram(design, n)) for n in range(page_count(design.system))]
    assert [int(stage) for page in pages for stage in page] == list(range(1000))
    assert max(map(len, pages)) == 60 and "777" in pages[page_of(design.system, 777)]
