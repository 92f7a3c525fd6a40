from tests.support.plans import SATURDAY, assert_has


def coverage(festival):
    hours = festival.organiser.get(f"{festival.url}/coverage")
    return [(hour["starts"][5:16], hour["needed"], hour["filled"]) for hour in hours]


def test_stats_count_the_crew_and_the_shifts_of_the_whole_festival(cast, festival):
    saturday = festival.sub_event("Saturday")
    noor, sam = festival.person("Noor"), festival.person("Sam")
    for name, status in [("Pia", "pending"), ("Rik", "rejected"), ("Cas", "cancelled")]:
        festival.person(name, status=status)
    festival.person("Ticket Holder", crowd_type_id=festival.crowd_types["ATTENDEE"])
    cast.admin.delete(festival.person_url(festival.person("Gone")))
    full, enough = festival.shift(places=1), saturday.shift(day=SATURDAY, places=3, slots_minimum=1)
    short = saturday.shift("08:00-12:00", SATURDAY)
    cast.admin.delete(festival.shift_url(festival.shift()))
    festival.assign(noor, full)
    festival.claim(noor, enough)
    festival.decide(festival.assign(sam, short), "cancel")

    assert_has(
        festival.stats(),
        {
            "persons_total": 5,
            "persons_approved": 2,
            "persons_pending": 1,
            "persons_rejected": 1,
            "persons_other": 1,
            "persons_approved_without_shift": 1,
            "pending_identity_matches": 0,
            "shifts_total": 3,
            "shifts_filled": 1,
            "shifts_understaffed": 1,
            "places_total": 6,
            "places_filled": 2,
            "assignments_pending": 1,
        },
    )
    assert_has(saturday.stats(), {"persons_total": 5, "shifts_total": 2, "shifts_filled": 0})


def test_an_empty_event_counts_zero_of_everything(festival):
    assert set(festival.stats().values()) == {0}
    assert coverage(festival) == []


def test_coverage_averages_each_hour_past_midnight_and_leaves_out_shifts_that_are_not_on(festival):
    festival.assign(festival.person(), festival.shift("23:30-01:00", places=4))
    festival.shift("00:00-01:00", SATURDAY, places=1)
    festival.shift(status="draft")
    festival.shift(status="cancelled")

    assert coverage(festival) == [("07-10T23:00", 2, 0.5), ("07-11T00:00", 5, 1)]


def test_coverage_needs_nobody_in_the_hour_that_the_clocks_skip(festival):
    festival.shift("01:00-04:00", "2037-03-29")

    assert coverage(festival) == [("03-29T01:00", 2, 0), ("03-29T03:00", 2, 0)]
