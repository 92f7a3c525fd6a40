"""Each check of `benchmarks.drills` is given a sound installation, and then the damage that it is there to find."""

import hashlib
import json
from dataclasses import replace
from io import BytesIO

import pytest
from sqlalchemy import delete, select, update

from app.core import storage
from app.core.db import db, writing
from app.core.settings import settings
from app.door.models import Scan
from app.jobs.execution import run_due_jobs
from app.mail.models import Mail
from app.registrations.models import TicketType
from app.shifts.models import Shift, ShiftAssignment
from benchmarks.drills import checks
from benchmarks.drills.client import judge
from benchmarks.drills.faults import FAULTS
from benchmarks.drills.ledger import CONTESTED, Answer, Exchange, Kind, Ledger
from benchmarks.drills.replies import bad_replies, unmet
from benchmarks.drills.sink import Arrival
from benchmarks.drills.stage import SetUp
from tests.drills.outages import PNG
from tests.support.gates import Gate, secret_of
from tests.support.shop import Shop


class Evening:
    def __init__(self, festival):
        shift, shop = festival.shift(places=2), Shop(festival.open_registration())
        claims = [festival.claim(festival.person(name), shift)["id"] for name in ("Sam de Wit", "Kim Bos")]
        ticket_type = shop.ticket_type(price_cents=0, stock=2)
        self.buyer = shop.read(shop.buy(ticket_type, companions=["Lot"]))["person_id"]
        self.gate, self.secret = Gate(festival), secret_of(festival, self.buyer)
        self.gate.scan(self.secret, nonce="first")
        festival.organiser.put(f"{festival.url}/logo", data={"file": (BytesIO(PNG), "logo.png")})
        digest = hashlib.sha256(PNG).hexdigest()
        self.ledger = Ledger(
            rows=[("shift_assignments", claim) for claim in claims],
            admissions=[(self.buyer, "first")],
            buyers=["noor@example.org"],
            logos={festival.id: digest},
            files_sent={digest},
        )

    def deliver(self):
        run_due_jobs()
        mails = db.session.scalars(select(Mail))
        self.arrivals = [Arrival(mail.id, mail.recipient_email, mail.subject, True, 0) for mail in mails]

    def problems(self):
        return "\n".join(checks.all_problems(db.session.connection(), self.ledger, settings().data_dir, self.arrivals))


@pytest.fixture
def evening(it_is, festival, time_machine):
    evening = Evening(festival)
    time_machine.shift(settings().news_quiet_seconds)
    evening.deliver()
    assert evening.problems() == ""
    return evening


def damage(*statements):
    with writing():
        for statement in statements:
            db.session.execute(statement)


def test_lost_writes_are_found(evening):
    _table, claim = evening.ledger.rows[0]
    damage(delete(ShiftAssignment).filter_by(id=claim), delete(Scan))
    [logo] = storage.folder("logos").iterdir()
    logo.write_bytes(PNG[:20])

    problems = evening.problems()

    assert f"{claim} was acknowledged, and is not in shift_assignments." in problems
    assert f"The scan of {evening.buyer} was acknowledged, and is not stored." in problems
    assert "counts 2 taken, and has 1." in problems
    assert "is not there as it was sent." in problems
    assert f"The file {logo.name} is half written." in problems


def test_overselling_is_found_although_the_counters_are_within_bounds(evening):
    one_place = update(Shift).values(slots_total=1, slots_filled=1, slots_claimed=1)
    damage(one_place, update(TicketType).values(stock=1, taken=1))

    assert evening.problems().count("is oversold: 2 of 1.") == 2


def test_a_second_admission_is_found_in_the_database_and_in_the_replies(evening):
    evening.gate.scan(evening.secret, nonce="second", force=True)
    assert evening.problems() == f"{evening.buyer} was admitted 2 times."

    evening.ledger.admissions.append((evening.buyer, "only the gate heard of this one"))
    assert f"{evening.buyer} was admitted 3 times." in evening.problems()


def test_mail_that_never_arrived_is_found_although_it_is_marked_as_sent(evening):
    ticket = next(each for each in evening.arrivals if each.recipient == "noor@example.org")
    evening.arrivals.remove(ticket)
    evening.ledger.mailings["Crew news"] = ["sam@example.org"]

    assert evening.problems().splitlines() == [
        f"Mail {ticket.mail_id} never arrived, and is sent.",
        "noor@example.org got no ticket.",
        "“Crew news” did not reach 1 of its readers.",
    ]
    assert checks.repeated_mails([ticket, ticket]) == 1


AS_JSON, AWAY = {"Content-Type": "application/json"}, json.dumps({"message": "Muster cannot reach its database."})


@pytest.mark.parametrize(
    ("path", "status", "headers", "text", "answer"),
    [
        ("/api/v1/x", 503, AS_JSON | {"Retry-After": "5"}, AWAY, Answer.UNAVAILABLE),
        ("/api/v1/x", 503, AS_JSON, AWAY, Answer.WRONG),
        ("/api/v1/x", 500, AS_JSON | {"Retry-After": "5"}, AWAY, Answer.WRONG),
        ("/page", 503, AS_JSON | {"Retry-After": "5"}, AWAY, Answer.WRONG),
        ("/page", 503, {"Retry-After": "5"}, "Service Unavailable", Answer.WRONG),
        ("/api/v1/x", 422, AS_JSON, '{"code": "SOLD_OUT"}', Answer.BEATEN),
        ("/api/v1/x", 401, AS_JSON, '{"code": "UNAUTHENTICATED"}', Answer.WRONG),
    ],
)
def test_only_a_clear_503_or_a_lost_race_is_a_good_refusal(path, status, headers, text, answer):
    assert judge(path, status, headers, text)[0] is answer


def test_a_503_is_excused_only_by_a_fault_that_explains_it_and_only_while_that_lasts():
    faults = {fault.name: fault for fault in FAULTS[SetUp.POSTGRES]}
    races = [Exchange(kind, Answer.BEATEN, 0, 1) for kind in CONTESTED]
    refusal = Exchange(Kind.CLAIM, Answer.UNAVAILABLE, 12, 13, remark="cannot reach its database")

    def complaints(fault, *exchanges):
        return len(list(bad_replies(faults[fault], exchanges, struck=10, mended=20)))

    assert complaints("restart-postgres", *races, refusal) == 0
    assert complaints("restart-postgres", *races, replace(refusal, began=21, ended=22)) == 1
    assert complaints("restart-postgres", *races, replace(refusal, answer=Answer.DROPPED)) == 1
    assert complaints("stop-redis", *races, refusal) == 1
    assert complaints("stop-redis") == len(CONTESTED)
    assert unmet(races, [Kind.SCAN], [Kind.ORDER]) == ["no scans succeeded", "no orders got a 503"]
