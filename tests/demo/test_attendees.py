from sqlalchemy import select

from app.core.db import discard_changes, writing
from app.core.queries import all_of, count_of, live
from app.demo.festival import load_demo
from app.forms.access import RESPONDENT
from app.mail.models import Mail, MailKind
from app.registrations import money, progress, questions
from app.registrations.models import Registration, RegistrationStatus, Ticket
from app.registrations.products import addons, ticket_types
from app.sales.figures import sales_of


def test_the_demo_has_been_selling_for_weeks_by_the_rules_and_mails_nobody_about_it(app):
    load_demo(1, attendees=600)
    discard_changes()
    registrations = all_of(live(Registration))
    event = registrations[0].event
    with writing():
        stored = [(each.total_cents, each.balance_cents, each.payment_status) for each in registrations]
        for registration in registrations:
            money.recount(registration)
        assert stored == [(each.total_cents, each.balance_cents, each.payment_status) for each in registrations]
    progress.offer_what_came_free()

    sales = sales_of(event)

    revenue, products = sales.revenue, [*ticket_types.all(event), *addons.all(event)]
    assert count_of(select(Ticket)) == 600
    assert (
        revenue.ordered_cents - revenue.due_cents - revenue.due_later_cents + revenue.refund_due_cents
        == revenue.net_cents
    )
    assert [each.sold + each.reserved for each in sales.ticket_types + sales.addons] == [
        each.taken for each in products
    ]
    assert all([revenue.refunded_cents, sales.needs.to_approve, sales.needs.to_refund, sales.needs.to_be_paid])
    assert len(sales.days) > 50
    assert {each.status for each in registrations} == set(RegistrationStatus) - {RegistrationStatus.EXPIRED}
    assert count_of(select(Mail).filter_by(kind=MailKind.TICKETS)) == 0
    assert questions.sheet_of(questions.attendee_form(event), RESPONDENT, registrations[0].person).submission.id
