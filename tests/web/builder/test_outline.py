"""Ordering questions and steps, and what keeps someone from changing them."""

from datetime import timedelta

import pytest

from app.core.clock import now
from tests.support.builder import Builder
from tests.support.clients import text_of
from tests.support.pages import inputs_of


@pytest.fixture
def parts(form):
    """The steps One (a, b), Two (empty) and Three (c), by name."""
    steps = {name: form.section(name) for name in ("One", "Two", "Three")}
    places = {"a": "One", "b": "One", "c": "Three"}
    return steps | {slug: form.field(slug, form_schema_section_id=steps[step]["id"]) for slug, step in places.items()}


def test_the_arrow_buttons_walk_a_question_through_the_steps_and_stop_at_the_ends(builder, parts):
    def walk(direction, times):
        for _ in range(times):
            builder.press(f"/questions/{parts['a']['id']}/move", {"direction": direction})
            yield ", ".join(builder.outline())

    assert list(walk("up", 1)) == ["One: a, One: b, Three: c"]
    assert list(walk("down", 5)) == [
        "One: b, One: a, Three: c",
        "One: b, Two: a, Three: c",
        "One: b, Three: a, Three: c",
        "One: b, Three: c, Three: a",
        "One: b, Three: c, Three: a",
    ]
    assert list(walk("up", 3))[1:] == ["One: b, Two: a, Three: c", "One: b, One: a, Three: c"]


def test_a_dropped_question_lands_before_the_one_that_is_named(builder, parts):
    builder.press(
        f"/questions/{parts['c']['id']}/move", {"section_id": parts["One"]["id"], "before_id": parts["b"]["id"]}
    )

    assert builder.outline() == ["One: a", "One: c", "One: b"]


def test_a_question_that_gets_another_step_in_its_editor_goes_last_there(builder, parts):
    builder.edit(parts["a"], {"form_schema_section_id": parts["Three"]["id"]})

    assert builder.outline() == ["One: b", "Three: c", "Three: a"]


def test_a_move_steps_over_a_question_that_the_mover_cannot_see(cast, form):
    builder = Builder(form, cast.manager)
    form.field("a"), form.field("shut", role_restrictions=["org_admin"])

    builder.press(f"/questions/{form.field('b')['id']}/move", {"direction": "up"})

    assert builder.outline() == ["b", "a", "shut"]


def test_steps_are_added_renamed_moved_and_deleted(builder, form, parts):
    builder.send("/steps/new", {"name": "Four", "name_nl": "Vier"})
    builder.send(f"/steps/{parts['Three']['id']}", {"name": "Drei"})
    builder.press(f"/steps/{parts['One']['id']}/move", {"direction": "down"})
    builder.press(f"/steps/{parts['Three']['id']}/move", {"before_id": parts["Two"]["id"]})
    builder.send(f"/steps/{parts['One']['id']}/delete")

    steps = form.organiser.get(f"{form.url}/sections")
    assert [each["name"] for each in steps] == ["Drei", "Two", "Four"]
    assert steps[2]["translations"] == {"nl": {"name": "Vier"}}
    assert builder.outline() == ["Drei: c", "Two: a", "Two: b"]


def test_a_change_locks_others_out_until_its_author_finishes(cast, builder, form, parts):
    other, move = Builder(form, cast.manager), f"/questions/{parts['a']['id']}/move"

    assert "Only you can edit it now" in text_of(builder.edit(parts["a"]))
    assert "Ada Admin is editing this form." in text_of(other.open())
    assert move not in other.open().text
    other.press("/unlock")
    other.press(move, {"direction": "down"}, expect=409)

    builder.press("/unlock")
    assert move in other.open().text


def test_the_lock_runs_out_unless_it_is_renewed(cast, builder, form, time_machine):
    other = Builder(form, cast.manager)
    for _ in range(2):
        builder.press("/lock")
        time_machine.move_to(now() + timedelta(minutes=8))
    assert "is editing" in text_of(other.open())

    time_machine.move_to(now() + timedelta(minutes=3))

    assert "is editing" not in text_of(other.open())


def test_whoever_lost_the_lock_keeps_what_they_typed_and_can_take_it_back(cast, builder, form):
    field = form.field("name")
    builder.press("/lock")
    editor = builder.open(f"/questions/{field['id']}")
    Builder(form, cast.manager).press("/lock", {"force": "true"})

    page = builder.send(editor, {"label": "Full name"}, expect=422)
    assert "Max Manager is editing this form. If you go ahead, you take over from them." in text_of(page)
    assert inputs_of(page)["label"] == ["Full name"]
    builder.send(page, {"force": "true"})

    assert builder.stored(field)["label"] == "Full name"


def test_a_frozen_form_says_so_and_offers_a_copy_instead_of_changes(builder, form):
    field = form.field("name")
    form.change(freeze_on_submit=True)
    form.submit(name="Noor")

    page = builder.open()

    assert "This form is frozen." in text_of(page)
    assert "Make a copy" in text_of(page)
    assert "/questions/" not in page.text
    builder.edit(field, {"label": "Other"}, expect=422)


def test_a_member_looks_without_buttons_or_private_questions(cast, form):
    form.field("shirt"), form.field("illness", is_pii=True)

    page = Builder(form, cast.member).open()

    assert "Shirt" in page.text
    assert "Illness" not in page.text
    assert "1 question is private" in text_of(page)
    assert "/questions/" not in page.text
