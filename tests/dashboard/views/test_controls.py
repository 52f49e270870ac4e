"""What the controls do with messages that are late, repeated or in pieces."""

import json
from base64 import b64encode

from sparewise_dashboard.widgets.controls import Button, Controls, FilePicker, Select


def send(group, control, value=None):
    group._handle_msg({"key": control.key, "value": value, "serial": "view 1"})


def test_a_choice_that_has_left_the_menu_is_not_taken_for_another():
    menu = Select(options={"a": 1, "b": 2, "c": 3}, value=1)
    group = Controls(menu)
    menu.options = {"a": 1, "c": 3}
    send(group, menu, "b")
    drawn = json.loads(group.drawn)
    assert (menu.value, drawn["controls"][0]["value"], drawn["done"]) == (1, "a", "view 1")
    send(group, menu, "c")
    assert menu.value == 3


def test_a_second_click_does_nothing_once_the_first_has_disabled_or_hidden_the_button():
    for change in ({"disabled": True}, {"visible": False}):
        button = Button(lambda event, change=change: event.obj.param.update(change))
        group = Controls(button)
        send(group, button)
        send(group, button)
        assert button.clicks == 1
    assert not group.visible


def test_a_file_is_whole_even_after_one_that_was_broken_off():
    taken, refused = [], []
    picker = FilePicker(lambda *file: taken.append(file), refused.append, most_bytes=6)
    group = Controls(picker)
    for name, offset, piece in [("old", 0, b"xxx"), ("new", 0, b"abc"), ("new", 3, b"def")]:
        send(group, picker, {"name": name, "size": 6, "offset": offset, "piece": b64encode(piece).decode()})
    send(group, picker, {"size": 7})
    send(group, picker, {"size": 5})
    assert (taken, refused) == ([("new", b"abcdef")], [True, False])
