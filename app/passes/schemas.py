from pydantic import Field

from app.core.outputs import Instant, Output


class PassOutput(Output):
    person_id: str
    secret: str = Field(description="What its QR code holds.")
    pdf_url: str = Field(description="It takes the same credentials as this request.")
    created_at: Instant


class MailedPass(Output):
    email: str = Field(description="Where it goes.")
