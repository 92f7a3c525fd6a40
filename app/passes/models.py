from datetime import datetime

from sqlalchemy.orm import Mapped, mapped_column, relationship

from app.core.crypto import decrypt
from app.core.models import unique_where
from app.people.models import Person, PersonPart


class Pass(PersonPart):
    """A revoked one stays, so that the door can tell it from one that never was."""

    __tablename__ = "passes"
    __table_args__ = (unique_where("revoked_at IS NULL", "one_pass_per_person", "person_id"),)

    secret_hash: Mapped[str] = mapped_column(unique=True)
    sealed_secret: Mapped[str]
    revoked_at: Mapped[datetime | None]

    person: Mapped[Person] = relationship()

    @property
    def secret(self) -> str:
        return decrypt(self.sealed_secret)

    @property
    def name_in_log(self) -> str:
        return self.person.full_name
