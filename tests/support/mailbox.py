import re
from email import message_from_bytes, policy

from app.jobs.execution import run_due_jobs


def read_outbox(data_dir, address):
    """The messages to an address, oldest first."""
    paths = sorted((data_dir / "mail").glob("*.eml"), key=lambda path: path.stat().st_mtime_ns)
    messages = [message_from_bytes(path.read_bytes(), policy=policy.default) for path in paths]
    return [message for message in messages if message["To"].addresses[0].addr_spec == address]


def body_of(message):
    return message.get_body(["plain"]).get_content()


def html_of(message):
    return message.get_body(["html"]).get_content()


def link_in(message):
    return re.search(r"https?://\S+", body_of(message))[0]


class Mailbox:
    """Runs the jobs that are due, then reads the outbox."""

    def __init__(self, app):
        self.data_dir = app.config["SETTINGS"].data_dir

    def to(self, address):
        run_due_jobs()
        return read_outbox(self.data_dir, address)

    def code_for(self, address):
        return self._newest(address, r"\b\d{6}\b")

    def token_for(self, address):
        """The end of the newest link."""
        return self._newest(address, r"https?://\S+").rpartition("/")[2]

    def _newest(self, address, pattern):
        return re.findall(pattern, "\n".join(map(body_of, self.to(address))))[-1]
