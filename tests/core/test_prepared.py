import pytest
from sqlalchemy import select, text

from app.accounts.models import User
from app.core.clock import now
from app.core.db import db, discard_changes, writing
from app.core.prepared import Prepared


@Prepared
def names(emails):
    return select(User.first_name).where(User.email.in_(emails)).order_by(User.email)


def add(name):
    db.session.add(User(first_name=name, email=f"{name}@example.org", password_hash=""))


def test_it_is_built_once_and_asked_with_new_values_each_time(app):
    built = []

    @Prepared
    def users(email):
        built.append(email)
        return select(User).filter_by(email=email)

    with writing():
        add("ada")
        add("bo")

    assert [users.first(f"{name}@example.org").first_name for name in ("ada", "bo")] == ["ada", "bo"]
    assert users.all(email="nobody@example.org") == []
    assert len(built) == 1


def test_it_sees_changes_that_are_not_stored_yet_unless_they_are_held_back(app):
    with writing():
        with db.session.no_autoflush:
            add("ada")
            assert names.rows(["ada@example.org"]).all() == []
        assert names.rows(["ada@example.org"]).all() == [("ada",)]


def test_one_that_reads_the_clock_itself_is_refused(app):
    @Prepared
    def newcomers():
        return select(User).where(User.created_at > now())

    with pytest.raises(TypeError, match="time of its first call"):
        newcomers.all()


def test_postgresql_keeps_its_plan_over_a_rollback_but_not_that_of_any_other_join(app):
    if db.engine.dialect.name != "postgresql":
        pytest.skip("SQLite plans for itself.")

    def joined(label):
        return select(User.id.label(label)).join(other := User.__table__.alias(), other.c.id == User.id)

    kept = Prepared(lambda: joined("plan_kept"))
    for _ in range(10):
        kept.rows().all()
        db.session.execute(joined("plan_dropped")).all()
        discard_changes()

    statements = " ".join(db.session.scalars(text("SELECT statement FROM pg_prepared_statements")))
    assert "plan_kept" in statements
    assert "plan_dropped" not in statements
