"""Every tab opens and draws. `.ci/run` repeats this with the newest Python, which brings a newer Panel."""

from acting import each_tab, expect_answer


def test_every_tab_draws(visit, url):
    page = visit(url)
    expect_answer(page, "44.6")
    assert [tab.inner_text() for tab in each_tab(page)] == ["Design", "Methods", "Invest", "Standby", "Spares"]
