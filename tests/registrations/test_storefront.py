from io import BytesIO

from tests.support.clients import text_of
from tests.support.forms import PNG, Form
from tests.support.plans import Festival, assert_has, column
from tests.support.shop import Shop


def overview(cast, **options):
    return cast.stranger.get(f"/public/organisations/{cast.organisation['slug']}/events", **options)


def test_the_overview_has_public_top_level_events_and_what_each_is_open_for(cast, festival, shop):
    shop.ticket_type(), shop.ticket_type("Child", 1050), shop.ticket_type("Early", 500, stock=0)
    festival.sub_event("Saturday"), Festival(cast, "Secret")
    Festival(cast, "Theirs", organiser=cast.outsider, organisation=cast.other_organisation).move_to("published")
    Festival(cast, "Last year").open_registration().move_to("showday", "teardown")
    full = Festival(cast, "Seaside", crew_signup_open=False).open_registration()
    Shop(full).ticket_type(stock=0)

    listed, page = overview(cast), text_of(cast.visitor().get(f"/events/{cast.organisation['slug']}"))

    assert [(each["name"], each["ticket_sales"], each["takes_crew_signups"]) for each in listed] == [
        ("Riverside", "on_sale", True),
        ("Seaside", "sold_out", False),
        ("Last year", "over", False),
    ]
    assert "Tickets on sale From €10.50 Crew wanted" in page
    assert not any(name in page for name in ("Secret", "Saturday", "Theirs"))


def test_an_event_without_a_logo_has_the_organisations(cast, festival, shop):
    def upload(url):
        return cast.admin.put(f"{url}/logo", data={"file": (BytesIO(PNG), "logo.png")})["logo_url"]

    for owner in (festival.org_url, festival.url):
        logo = upload(owner)

        assert column(overview(cast), "logo_url") == [logo]
        assert logo.rpartition("/")[2] in cast.visitor().get(f"/e/{festival.slug}/tickets").text


def test_a_suspended_organisation_shows_nothing(cast, festival, shop):
    cast.host.put(f"/admin/organisations/{cast.organisation['id']}", {"billing_status": "suspended"})

    overview(cast, expect=404)
    cast.stranger.get(f"/public/events/{festival.slug}/shop", expect=404)
    for path in (f"/events/{cast.organisation['slug']}", f"/e/{festival.slug}/tickets"):
        cast.visitor().get(path, expect=404)


def test_the_api_tells_all_that_an_order_needs_and_no_stock_above_a_few(cast, festival, shop):
    form = Form(festival, "attendee_registration")
    form.field("diet", translations={"nl": {"label": "Dieet"}}), form.field("remark", is_admin_only=True)
    form.field("name", binding="person.first_name"), form.field("photo", "IMAGE_UPLOAD")
    shop.ticket_type(stock=21), shop.addon(stock=0)
    shop.ticket_type("Day", stock=20, valid_event_ids=[festival.sub_event("Saturday").id])

    sold = cast.stranger.get(f"/public/events/{festival.slug}/shop?locale=nl")

    types = [{"few_left": None, "valid_for": []}, {"few_left": 20, "valid_for": [{"name": "Saturday"}]}]
    assert_has(sold, {"is_paid_online": False, "ticket_types": types, "addons": [{"few_left": 0}]})
    assert column(sold["form"]["fields"], "label") == ["Dieet"]
    assert not {"stock", "taken", "available"} & sold["ticket_types"][0].keys()
