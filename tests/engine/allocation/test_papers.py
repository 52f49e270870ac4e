import pytest

import sparewise as sw
from papers import BIEN, BRICKER, KETTELLE, counts, designs


def test_brickers_six_reliabilities():
    system, printed = sw.read_system(BRICKER), [39.27, 51.051, 63.8137, 68.2316, 73.3858, 78.4664]
    solved = [100 * sw.solve(system, budget={"weight": weight}).reliability for weight in range(7, 13)]
    assert solved == pytest.approx(printed, abs=6e-5)
    assert 100 * sw.frontier(system, budget={"weight": 12}).reliability == pytest.approx(printed, abs=6e-5)


def test_kettelles_table_i_with_the_design_that_it_lacks():
    front = sw.frontier(sw.read_system(KETTELLE), min_reliability=0.99, budget={"cost": 60.5})
    printed = designs("5543 4643 4553 5553 4653 5653 6653 5554 4654 5654 6654 5754 5664 6754 6664 5764")
    assert [counts(design) for design in front] == [*printed[:3], (5, 6, 4, 3), *printed[3:]]
    costs = [44.6, 45.7, 46.8, 46.9, 48, 49.1, 50.3, 51.5, 52.5, 53.6, 54.8, 56, 57.1, 58.2, 58.3, 59.4, 60.5]
    assert front.usage["cost"].tolist() == costs
    risks = [100, 96, 84, 83, 71, 67, 55, 52, 42, 38, 25, 23, 20, 18, 17.6, 15, 13]
    assert front.unreliability * 1e4 == pytest.approx(risks, abs=1.1)  # he adds rounded unavailabilities


def test_biens_tables_viii_and_ix():
    front = sw.frontier(sw.read_system(BIEN), min_reliability=0.9, max_reliability=0.9502)
    assert [counts(design) for design in front] == designs(
        "9,5,2,14 9,6,2,13 9,5,2,15 10,5,2,14 9,6,2,14 10,5,2,15 9,6,2,15 10,6,2,14 9,6,2,16 10,6,2,15"
    )
    printed = [908669, 910610, 919062, 920543, 927274, 931071, 937880, 939391, 944508, 950135]
    assert front.reliability * 1e6 == pytest.approx(printed, abs=2)
    assert front.usage["weight"].tolist() == [30, 30, 31, 31, 31, 32, 32, 32, 33, 33]
    assert front.usage["cost"][front.on_hull].tolist() == [117, 119, 122, 125, 126, 129]


def test_biens_table_xii_with_its_errata():
    front = sw.frontier(sw.read_system(KETTELLE), min_reliability=0.9, max_reliability=0.999)
    printed = [28.6, 29.7, 30.9, 32, 33.2, 34.4, 35.4, 36.5, 37.7, 38.9, 39.9, 40, 41.1, 42.3, 43.4, 44.6, 45.7]
    printed += [46.8, 46.9, 48, 49.1, 50.3, 51.5, 52.5, 53.6, 54.8, 56, 57.1, 58.2, 58.3, 59.4, 60.5, 61.7]
    assert front.usage["cost"].tolist() == sorted([*printed, 35.5])
    assert (counts(front[7]), round(front[7].reliability, 6)) == ((4, 5, 3, 2), 0.958353)
    assert round(front[0].reliability, 4) == 0.9017
    hull = [9288, 9468, 9529, 9715, 9831, 9887, 9900, 9929, 9946, 9975, 9980, 9987, 9990]
    assert front.reliability[front.on_hull] * 1e4 == pytest.approx(hull, abs=0.51)


@pytest.mark.parametrize(("target", "units", "cost"), [(0.99, (5, 5, 4, 3), 44.6), (0.999, (7, 7, 6, 4), 62.9)])
def test_kettelles_least_costs(target, units, cost):
    best = sw.solve(sw.read_system(KETTELLE), target=target)
    assert (counts(best), best.usage["cost"]) == (units, cost)
