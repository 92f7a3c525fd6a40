"""Building a form in the browser, filling it in on a phone, and finding people by what they answered."""

import re

from playwright.sync_api import expect

from app.forms.field_types import TYPES
from tests.support.forms import PDF, PNG, Form, when
from tests.support.plans import assert_has

# By step: the type as the palette names it, the question, and its choices.
QUESTIONS = {
    "You": [
        ("Heading", "Welcome", None),
        ("Explanation", "This takes two minutes.", None),
        ("Short text", "Nickname", None),
        ("E-mail address", "Where can we mail you?", None),
        ("Phone", "Mobile", None),
        ("Web address", "Your site", None),
        ("Date", "Birthday", None),
        ("Long text", "Why us?", None),
    ],
    "Work": [
        ("Availability", "When can you work?", None),
        ("Preferred sections", "Where would you like to work?", None),
        ("Skills and certificates", "What can you do?", None),
        ("Date and time", "Arrival", None),
        ("Yes or no", "Do you come by car?", None),
        ("Number", "Free seats", None),
    ],
    "Last things": [
        ("Drop-down list", "Shirt", "Small\nLarge"),
        ("One choice", "Sleeping", "Tent\nVan"),
        ("Several choices, side by side", "Diet", "Vegan\nHalal"),
        ("Several choices, in a list", "Meals", "Lunch\nDinner"),
        ("File", "Certificate", None),
        ("Photo", "Portrait", None),
        ("Consent", "You may keep my answers.", None),
        ("Signature", "This is all true.", None),
    ],
}


def open_builder(festival, form, page):
    festival.cast.sign_in(page).goto(f"/o/{festival.organisation['slug']}/forms/{form.id}")
    return page


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def link(page, name):
    return page.get_by_role("link", name=name, exact=True)


def open_in_panel(page, name):
    """Before htmx has arrived, the link would open a page of its own."""
    expect(link(page, name)).to_be_visible()
    page.wait_for_load_state()
    link(page, name).click()


def unfold(page, heading):
    page.locator("summary", has_text=heading).click()


def save(page):
    button(page, "Save").click()
    expect(page.locator("#outline")).to_be_visible()


def settled(page, selector):
    expect(page.locator(selector)).not_to_have_attribute("aria-busy", "true")


def drag(page, name, onto):
    """Drops it on the upper edge of another row."""
    button(page, f"Move {name}").evaluate("handle => handle.scrollIntoView({block: 'center', behavior: 'instant'})")
    start, end = (button(page, f"Move {each}").bounding_box() for each in (name, onto))
    page.mouse.move(start["x"] + 10, start["y"] + 10)
    page.mouse.down()
    page.mouse.move(start["x"] + 10, start["y"], steps=3)
    expect(page.locator(".sortable-drag")).to_be_visible()
    page.mouse.move(end["x"] + 10, end["y"] - 2)
    page.wait_for_function(
        "onto => document.querySelector('.sortable-ghost').nextElementSibling?.dataset.name === onto", arg=onto
    )
    page.mouse.up()
    expect(page.locator("#announcement")).to_contain_text(name)
    settled(page, "#outline")


def add_questions(laptop):
    for step, questions in QUESTIONS.items():
        open_in_panel(laptop, "Add a step")
        laptop.get_by_role("dialog").get_by_label("Name", exact=True).fill(step)
        button(laptop, "Save").click()
        for kind, label, choices in questions:
            open_in_panel(laptop, f"Add a question to {step}")
            link(laptop.get_by_role("dialog"), kind).click()
            expect(laptop.locator("#label")).to_be_focused()
            laptop.keyboard.insert_text(label)
            if choices:
                laptop.get_by_label("Choices", exact=True).fill(choices)
            save(laptop)


def refine_questions(laptop, check):
    preview = laptop.get_by_role("region", name="Preview")
    for label, detail in (("Nickname", "First name"), ("Where can we mail you?", "E-mail address")):
        link(laptop, label).click()
        laptop.get_by_label("An answer is required").check()
        unfold(laptop, "Save to the person")
        laptop.get_by_label("Save the answer as").select_option(label=detail)
        save(laptop)

    link(laptop, "Shirt").click()
    laptop.get_by_label("Choices", exact=True).fill("Small\nMedium\nLarge")
    expect(preview.get_by_label("Shirt")).to_contain_text("Medium")
    unfold(laptop, "Access and filters")
    laptop.get_by_label("Offer it as a filter").check()
    save(laptop)

    link(laptop, "Free seats").click()
    unfold(laptop, "Rules")
    laptop.get_by_label("Highest number").fill("8")
    unfold(laptop, "Conditions")
    button(laptop, "Add a condition").click()
    expect(laptop.get_by_label("The answer to")).to_be_focused()
    laptop.get_by_label("The answer to").select_option(label="Do you come by car?")
    settled(laptop, "#editor")
    laptop.get_by_label("Value").select_option(label="Yes")
    check(laptop)
    save(laptop)

    preview.get_by_role("radio", name="No").check()
    expect(preview.get_by_label("Free seats")).to_be_hidden()
    preview.get_by_role("radio", name="Yes").check()
    expect(preview.get_by_label("Free seats")).to_be_visible()


def reorder_questions(laptop):
    drag(laptop, "Birthday", onto="Mobile")
    drag(laptop, "Shirt", onto="Do you come by car?")
    button(laptop, "Move Why us?").press("ArrowDown")
    laptop.keyboard.press("ArrowDown")
    expect(laptop.locator("#announcement")).to_have_text("Why us? is now number 2 of 8 in Work.")
    settled(laptop, "#outline")
    expect(button(laptop, "Move Why us?")).to_be_focused()
    expect(laptop.locator("#preview .form-step").nth(1).locator(".question").nth(1)).to_contain_text("Why us?")


def fill_in(phone, check):
    phone.get_by_label("Nickname").fill("Zoë")
    phone.get_by_label("Where can we mail you?").fill("zoe@example.org")
    phone.get_by_label("Birthday").fill("2001-02-03")
    phone.get_by_label("Mobile").fill("06 12345678")
    phone.get_by_label("Your site").fill("zoe.example.org")
    check(phone)
    button(phone, "Next").click()

    phone.get_by_role("group", name="When can you work?").get_by_role("checkbox").check()
    phone.get_by_label("Why us?").fill("For the music")
    phone.get_by_label("First choice").select_option(label="Bar")
    phone.get_by_label("Shirt").select_option("Medium")
    phone.reload()
    expect(phone.get_by_text("Step 2 of 3")).to_be_visible()
    expect(phone.get_by_label("Why us?")).to_have_value("For the music")
    phone.get_by_label("First aid").check()
    phone.get_by_label("Arrival").fill("2037-07-10T15:30")
    expect(phone.get_by_label("Free seats")).to_be_hidden()
    phone.get_by_role("radio", name="Yes").check()
    phone.get_by_label("Free seats").fill("9")
    button(phone, "Next").click()
    expect(phone.get_by_text("Enter 8 or less.")).to_be_visible()
    check(phone)
    phone.get_by_label("Free seats").fill("3")
    button(phone, "Next").click()

    for choice in ("Van", "Vegan", "Lunch", "Dinner", "You may keep my answers."):
        phone.get_by_label(choice).check()
    for label, name, content in (("Certificate", "aid.pdf", PDF), ("Portrait", "zoe.png", PNG)):
        phone.get_by_label(label, exact=True).set_input_files({"name": name, "mimeType": "", "buffer": content})
        expect(phone.get_by_text(name)).to_be_visible()
    pad = phone.get_by_role("img", name="Draw your signature here")
    pad.drag_to(pad, source_position={"x": 20, "y": 60}, target_position={"x": 150, "y": 90})
    check(phone)
    button(phone, "Sign up").click()
    expect(phone.get_by_role("heading", name="Thank you")).to_be_visible()


def test_from_an_empty_form_to_people_filtered_by_an_answer(live_festival, open_browser, check):
    festival = live_festival.open_registration()
    festival.tag("First aid"), festival.person("Noor Jansen")
    laptop = festival.cast.sign_in(open_browser())

    laptop.goto(f"{festival.page}/forms")
    link(laptop, "New form").click()
    laptop.get_by_label("Crew sign-up").check()
    expect(laptop.get_by_label("Purpose")).to_have_value("event_registration")
    laptop.get_by_label("An empty form").check()
    laptop.get_by_label("Name", exact=True).fill("Night crew")
    laptop.get_by_label("Purpose").select_option(label="Crew sign-up")
    check(laptop)
    button(laptop, "Create the form").click()
    expect(laptop.get_by_role("heading", name="No questions yet")).to_be_visible()
    check(laptop)

    add_questions(laptop)
    refine_questions(laptop, check)
    reorder_questions(laptop)
    check(laptop)
    form_id = re.search(r"/forms/(\w+)", laptop.url)[1]
    button(laptop, "Publish").click()
    expect(laptop.get_by_role("img", name="QR code")).to_have_js_property("complete", True)
    check(laptop)

    phone = open_browser(phone=True)
    phone.goto(laptop.get_by_role("link", name="/f/").inner_text())
    fill_in(phone, check)

    link(laptop, "People").click()
    expect(laptop.get_by_text("2 results")).to_be_visible()
    button(laptop, "By answer").click()
    laptop.get_by_role("combobox", name="Shirt", exact=True).select_option("Medium")
    expect(laptop.get_by_text("1 result")).to_be_visible()
    expect(laptop.locator("#list")).to_contain_text("Zoë")
    check(laptop)

    form = Form(festival, schema={"id": form_id})
    fields = form.read()["fields"]
    assert {each["field_type"] for each in fields} == set(TYPES)
    assert [each["slug"] for each in fields[4:14]] == [
        *("birthday", "mobile", "your_site", "when_can_you_work", "why_us", "where_would_you_like_to_work"),
        *("what_can_you_do", "arrival", "shirt", "do_you_come_by_car"),
    ]
    [answers] = map(form.stored, form.submissions())
    assert answers.keys() == {each["slug"] for each in fields if TYPES[each["field_type"]].takes_answer}
    assert_has(answers, {"nickname": "Zoë", "why_us": "For the music", "free_seats": 3, "meals": ["Lunch", "Dinner"]})
    assert answers["this_is_all_true"]["image"].startswith("data:image/png")


def test_the_editor_follows_the_type_and_holds_the_lock(live_festival, open_browser, check):
    form = Form(live_festival)
    form.field("size")
    phone = open_builder(live_festival, form, open_browser(phone=True, color_scheme="dark"))
    check(phone)

    with phone.expect_response("**/lock"):
        link(phone, "Size").click()
    assert form.read()["is_locked"]
    phone.get_by_label("Help text", exact=True).fill("They run small")
    unfold(phone, "Type and place")
    phone.get_by_label("Type", exact=True).focus()
    phone.get_by_label("Type", exact=True).select_option(label="One choice")
    settled(phone, "#editor")
    expect(phone.get_by_label("Type", exact=True)).to_be_focused()
    phone.get_by_label("Choices", exact=True).fill("S\nM")
    for heading in ("Rules", "Conditions", "Save to the person", "Access and filters", "Translations"):
        unfold(phone, heading)
    phone.get_by_label("Question (Nederlands)").fill("Maat")
    expect(phone.get_by_role("region", name="Preview").get_by_role("group", name="Maat")).to_be_visible()
    check(phone)
    save(phone)
    for tab in ("Share", "Settings"):
        link(phone.get_by_role("navigation", name="This form"), tab).click()
        expect(phone.locator(".form-tabs [aria-current]")).to_have_text(tab)
        check(phone)

    assert_has(form.read()["fields"][0], {"field_type": "RADIO", "help_text": "They run small", "options": ["S", "M"]})


def test_a_move_that_is_refused_is_undone_on_the_page(live_festival, open_browser):
    form = Form(live_festival, freeze_on_submit=True)
    form.field("first"), form.field("second")
    laptop = open_builder(live_festival, form, open_browser())
    form.submit(first="In the meantime")

    button(laptop, "Move First").press("ArrowDown")

    expect(laptop.get_by_role("status").filter(has_text="This form is frozen.")).to_be_visible()
    expect(laptop.locator(".outline-item")).to_contain_text(["First", "Second"])


def test_steps_are_dragged_and_moved_with_their_buttons(live_festival, open_browser):
    form = Form(live_festival)
    for name in ("One", "Two", "Three"):
        form.section(name)
    laptop = open_builder(live_festival, form, open_browser())

    drag(laptop, "Two", onto="One")
    button(laptop, "Move Three up").click()
    expect(laptop.locator("#announcement")).to_have_text("Three is now number 2 of 3.")
    settled(laptop, "#outline")

    assert [each["name"] for each in form.organiser.get(f"{form.url}/sections")] == ["Two", "Three", "One"]


def test_the_builder_works_without_javascript(live_festival, open_browser):
    form = Form(live_festival)
    form.field("car", "BOOLEAN")
    page = open_builder(live_festival, form, open_browser(java_script_enabled=False, reduced_motion="reduce"))

    link(page, "Add a question").click()
    link(page, "Short text").click()
    page.get_by_label("Question", exact=True).fill("Plate")
    unfold(page, "Conditions")
    button(page, "Add a condition").click()
    page.get_by_label("Value").select_option(label="Yes")
    save(page)
    button(page, "Move Plate up").click()

    expect(page.locator(".outline-item")).to_contain_text(["Plate", "Car"])
    assert form.read()["fields"][0]["conditional_logic"] == when("car", value=True)
