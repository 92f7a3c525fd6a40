from app.mail.opt_outs import unsubscribe_url
from tests.support.messages import announce


def grow(world, name):
    mail = announce(world.volunteer.person, name, lines=[f"{name}\n{name}"], note=name)
    feed = world.volunteer.get("/portal/calendar")["url"]
    return {
        "message": {"id": mail.id},
        "subscription": {"id": unsubscribe_url(mail).rpartition("/")[2]},
        "feed_owner": {"id": feed.rpartition("/")[2].removesuffix(".ics")},
    }
