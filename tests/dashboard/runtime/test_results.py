"""An answer follows its question, and outlives a mistake."""

from sparewise import InputError
from sparewise_dashboard.runtime.results import Results


def doubled(number):
    if number < 0:
        raise InputError("Too small.")
    return 2 * number


def test_the_last_good_answer_stays_and_is_marked():
    results, states = Results(doubled), []
    for question in (1, -1, None, 2):
        results.ask(question)
        states.append((results.answer, results.stale, str(results.error), results.busy))
    assert states == [
        (2, False, "None", False),
        (2, True, "Too small.", False),
        (2, True, "None", False),
        (4, False, "None", False),
    ]


def test_a_question_is_answered_once_and_an_equal_answer_is_still_told():
    results, told = Results(abs), []
    results.on_outcome(told.append)
    for question in (1, 1, -1, None):
        results.ask(question)
    assert told == [1, 1]
