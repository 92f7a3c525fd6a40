from pydantic import Field

from app.core.outputs import Instant, Output


class PassOutput(Output):
    person_id: str
    secret: str = Field(description="What its QR code holds.")
    created_at: Instant
