from tests.support.plans import assert_has, column


def found(festival, **filters):
    return column(festival.persons(**filters), "first_name")


def test_search_ignores_case_accents_word_order_and_the_spelling_of_a_phone_number(festival):
    festival.person("Zoë Müller", email="z.m@example.org", phone="06-1234 5678")
    festival.person("Sam de Wit", email="sam_w@crew.example.org")
    searches = {
        "zoe muller": ["Zoë"],
        "MÜLLER Zo": ["Zoë"],
        "06 12 34": ["Zoë"],
        "@CREW.example": ["Sam"],
        "example.org": ["Sam", "Zoë"],
        "zoe wit": [],
        "%": [],
        "_": ["Sam"],
    }

    assert {search: found(festival, search=search) for search in searches} == searches


def test_a_phone_number_is_found_with_or_without_its_country_code(festival):
    festival.person("Ann", phone="+31 6 12345678"), festival.person("Bob", phone="06-87654321")
    searches = {
        "0612345678": ["Ann"],
        "06 1234": ["Ann"],
        "+31 6 1234": ["Ann"],
        "+31 6 87654321": ["Bob"],
        "0031 (0)6 8765 4321": ["Bob"],
        "06 12345679": [],
        "0123": [],
    }

    assert {search: found(festival, search=search) for search in searches} == searches


def test_the_list_filters_by_status_crowd_type_and_shifts_and_leaves_attendees_out(festival):
    noor = festival.person("Noor")
    festival.person("Pia", status="pending")
    festival.person("Cas", crowd_type_id=festival.crowd_types["CREW"])
    festival.person("Ticket", crowd_type_id=festival.crowd_types["ATTENDEE"])
    festival.assign(noor, festival.shift())

    assert found(festival) == ["Cas", "Noor", "Pia"]
    assert found(festival, status="pending") == ["Pia"]
    assert found(festival, crowd_type_id=festival.crowd_types["CREW"]) == ["Cas"]
    assert found(festival, status="approved", has_shift=False) == ["Cas"]


def test_filtering_by_several_tags_asks_for_all_of_them(festival):
    aid, driver = festival.tag("First aid")["id"], festival.tag("Driver")["id"]
    festival.person("Noor", tag_ids=[aid, driver])
    festival.person("Sam", tag_ids=[aid])
    festival.person("Pia")

    assert found(festival, tag=aid) == ["Noor", "Sam"]
    assert found(festival, tags=f"{aid},{driver}") == ["Noor"]


def test_the_list_filters_by_preferences_for_sections_that_still_exist(cast, festival):
    gate = festival.section("Gate")
    festival.prefer(festival.person("Noor"), gate, festival.bar)
    festival.prefer(festival.person("Sam"), gate)
    festival.person("Pia")

    assert found(festival, section_preference=festival.bar["id"]) == ["Noor"]
    assert found(festival, has_preference=True) == ["Noor", "Sam"]

    cast.admin.delete(f"{festival.url}/sections/{gate['id']}")
    assert found(festival, has_preference=True) == ["Noor"]


def test_the_list_comes_in_pages(cast, festival):
    for name in ("Cas", "Ali", "Bo"):
        festival.person(name)

    def page(query):
        return cast.member.send("GET", f"{festival.url}/persons?{query}").json

    meta = {"current_page": 2, "last_page": 2, "per_page": 2, "total": 3}
    assert_has(page("per_page=2&page=2"), {"data": [{"first_name": "Cas"}], "meta": meta, "links": {"next": None}})
    assert (page("")["meta"]["per_page"], page("per_page=999")["meta"]["per_page"]) == (50, 200)
