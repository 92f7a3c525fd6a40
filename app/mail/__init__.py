"""Sending one message: by SMTP, or to the outbox folder where no mail server is set."""
