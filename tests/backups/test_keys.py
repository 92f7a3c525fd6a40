import re

import pytest
from sqlalchemy import select

from app.backups import resealing
from app.core.crypto import can_open, decrypt, encrypt, sealed_columns
from app.core.db import db
from app.core.errors import NotFound
from app.core.settings import settings
from app.factory import create_app
from app.mail.models import Mail
from app.mail.opt_outs import TOPICS, mail_behind, unsubscribe_url
from app.payments.attempts import CALLBACK, attempt_behind, token_for
from app.payments.models import PaymentAttempt
from config import load_settings
from tests.door.test_devices import cookie_of, refresh_with, works
from tests.support.gates import Gate
from tests.support.world import World

CIPHERTEXT = re.compile(r"gAAAAA[\w=-]{90,}")


def secrets_of(site):
    with site.connected() as connection:
        found = (connection.scalars(select(each).order_by(each.table.c.id)) for each in sealed_columns())
        return [value for values in found for value in values if value]


def without_ciphertext(site):
    return {name: {CIPHERTEXT.sub("", row) for row in rows} for name, rows in site.rows().items()}


def test_a_new_key_reaches_every_secret_and_links_last_until_the_old_one_goes(cast, mailbox, here, configure):
    World(cast, mailbox)
    cast.member.enrol()
    mail, attempt = db.session.scalars(select(Mail)).first(), db.session.scalars(select(PaymentAttempt)).first()
    unsubscribe = unsubscribe_url(Mail(id=mail.id, kind=next(iter(TOPICS)), organisation_id="any")).rpartition("/")[2]
    callback, old_key = token_for(CALLBACK, attempt.id), settings().secret_key
    plain, before = list(map(decrypt, secrets_of(here))), without_ciphertext(here)
    db.session.remove()

    here.run("rotate-key", MUSTER_SECRET_KEY="new", MUSTER_OLD_SECRET_KEYS=f"older, {old_key}")

    configure(secret_key="new", old_secret_keys=(old_key,))
    assert (mail_behind(unsubscribe).id, attempt_behind(CALLBACK, callback).id) == (mail.id, attempt.id)
    configure(old_secret_keys=())
    for follow in (lambda: mail_behind(unsubscribe), lambda: attempt_behind(CALLBACK, callback)):
        with pytest.raises(NotFound):
            follow()
    assert list(map(decrypt, secrets_of(here))) == plain
    assert without_ciphertext(here) == before
    anywhere = [found for rows in here.rows().values() for row in rows for found in CIPHERTEXT.findall(row)]
    assert len(anywhere) > 20
    assert sorted(anywhere) == sorted(secrets_of(here)), "Ciphertext is stored outside the sealed_ columns."
    configure(secret_key=old_key)
    assert not any(map(can_open, anywhere))


def test_a_scanner_goes_on_through_a_change_of_key(app, festival, configure):
    gate, old_key = Gate(festival), settings().secret_key
    spent = cookie_of(gate.api).value
    successor = refresh_with(app, spent)

    configure(secret_key="new", old_secret_keys=(old_key,))
    assert works(gate)
    assert refresh_with(app, spent) == successor  # The reply was lost, so it asks again.

    configure(old_secret_keys=())
    assert not works(gate)
    assert re.fullmatch("[0-9a-f]{32}", refresh_with(app, successor))


def test_a_cookie_of_the_old_key_is_still_read(app, tmp_path):
    cookie = app.session_interface.get_signing_serializer(app).dumps({"who": "Noor"})
    environ = {"MUSTER_DATA_DIR": str(tmp_path), "MUSTER_OLD_SECRET_KEYS": settings().secret_key}

    later = create_app(load_settings(environ))

    assert later.session_interface.get_signing_serializer(later).loads(cookie) == {"who": "Noor"}


def test_an_interrupted_rotation_loses_nothing_and_can_be_finished(filled, configure, monkeypatch):
    def readable():
        loaded = load_settings(filled.environ)
        configure(secret_key=loaded.secret_key, old_secret_keys=loaded.old_secret_keys)
        return list(map(decrypt, secrets_of(filled)))

    def interrupted(text):
        if next(allowed, None) is None:
            raise KeyboardInterrupt
        return encrypt(text)

    plain, first_key, allowed = readable(), filled.keys()["secret_key"], iter(range(7))
    monkeypatch.setattr(resealing, "BATCH", 3)
    with monkeypatch.context() as patch:
        patch.setattr(resealing, "encrypt", interrupted)
        filled.refusal("rotate-key")
    assert readable() == plain
    left = sum(not can_open(each, with_old_keys=False) for each in secrets_of(filled))
    assert 0 < left < len(plain)
    assert filled.keys()["old_secret_keys"] == first_key

    assert f"in this run: {left}." in filled.run("rotate-key", "--keep-key", "--forget-old-keys")

    assert readable() == plain
    assert list(filled.keys()) == ["secret_key"]
    assert first_key not in settings().secret_keys
    assert [path.read_text() for path in filled.data_dir.glob("backups/replaced-key-*")] == [first_key]


def test_the_key_stays_when_the_command_is_not_told_where_the_database_is(new_site):
    site = new_site(on_sqlite=True)
    site.data_dir.mkdir()
    (site.data_dir / "secret_key").write_text("of a database elsewhere")

    assert "There is no Muster database" in site.refusal("rotate-key", "--forget-old-keys")

    assert site.keys() == {"secret_key": "of a database elsewhere"}


def test_a_secret_that_no_key_opens_is_named_and_kept(filled):
    filled.sql("UPDATE passes SET sealed_secret = 'rübbish' WHERE rowid = 1")

    assert "1 in passes.sealed_secret" in filled.refusal("rotate-key")

    assert filled.sql("SELECT sealed_secret FROM passes WHERE rowid = 1") == ["rübbish"]
    (filled.data_dir / "old_secret_keys").unlink()
    assert "to a new key" in filled.refusal("rotate-key", MUSTER_SECRET_KEY="only one")
