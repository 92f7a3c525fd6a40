"""One POST to a receiver: to an address that was checked, within a time limit, and without following a redirect."""

import logging
import socket
import ssl
import threading
from collections.abc import Mapping
from contextlib import closing, suppress
from contextvars import copy_context
from http.client import HTTPException

from urllib3.connection import HTTPConnection, HTTPSConnection
from urllib3.exceptions import ConnectTimeoutError, HTTPError, NewConnectionError
from urllib3.util.ssl_match_hostname import CertificateError

from app.forms.webhooks.models import Mishap
from app.forms.webhooks.targets import NoReply, Target, addresses_of

TIME_LIMIT_SECONDS = 10
CONNECT_SECONDS = 4  # Leaves time for a name's next address.
REPLY_LIMIT = 64 * 1024

# Its warning about a reply's headers quotes the whole URL.
logging.getLogger("urllib3.connection").setLevel(logging.ERROR)


def post(target: Target, body: bytes, headers: Mapping[str, str]) -> int | Mishap:
    """The status of the reply, or why there was none."""
    call = _Call(target, body, headers)
    # A socket's timeout starts anew with each byte, and a look-up has none, so the limit is kept from outside.
    thread = threading.Thread(target=copy_context().run, args=[call.make], name="webhook-call", daemon=True)
    thread.start()
    thread.join(TIME_LIMIT_SECONDS)
    outcome = call.outcome
    call.hang_up()
    return outcome


class _Call:
    def __init__(self, target: Target, body: bytes, headers: Mapping[str, str]) -> None:
        login = {"Authorization": target.authorization} if target.authorization else {}
        self.outcome: int | Mishap = Mishap.TIMED_OUT
        self._target, self._body = target, body
        self._headers = {"Host": target.authority, "Connection": "close", **login, **headers}
        self._socket: socket.socket | None = None
        self._is_over = False

    def make(self) -> None:
        try:
            with closing(self._connect()) as connection:
                self._socket = connection.sock
                if not self._is_over:
                    self._exchange(connection)
        except NoReply as failure:
            self.outcome = failure.mishap

    def hang_up(self) -> None:
        self._is_over = True
        if self._socket:
            with suppress(OSError):  # It is closed already.
                socket.socket.shutdown(self._socket, socket.SHUT_RDWR)  # Beneath TLS, which the other thread is in.

    def _connect(self) -> HTTPConnection:
        mishap = Mishap.NO_CONNECTION
        for address in addresses_of(self._target):
            if self._is_over:
                break
            connection = self._connection_to(address)
            try:
                connection.connect()
                return connection
            except (ssl.SSLError, CertificateError):
                mishap = Mishap.TLS_FAILED
            except (HTTPError, OSError) as error:
                is_slow = isinstance(error, ConnectTimeoutError | TimeoutError)
                mishap = Mishap.TIMED_OUT if is_slow and not isinstance(error, NewConnectionError) else mishap
            connection.close()
        raise NoReply(mishap)

    def _connection_to(self, address: str) -> HTTPConnection:
        """By number, because the name may lead elsewhere by now. The certificate must still be the name's."""
        host, port = self._target.host, self._target.port
        if self._target.is_secure:
            return HTTPSConnection(address, port, timeout=CONNECT_SECONDS, server_hostname=host, assert_hostname=host)
        return HTTPConnection(address, port, timeout=CONNECT_SECONDS)

    def _exchange(self, connection: HTTPConnection) -> None:
        connection.timeout = TIME_LIMIT_SECONDS
        try:
            connection.request(
                "POST", self._target.path, self._body, self._headers, preload_content=False, decode_content=False
            )
            reply = connection.getresponse()
        except TimeoutError:
            raise NoReply(Mishap.TIMED_OUT) from None
        except (HTTPError, HTTPException, OSError, ValueError):
            raise NoReply(Mishap.BAD_REPLY) from None
        self.outcome = reply.status
        # Only the status counts, but some receivers abandon their work when the caller leaves mid-reply.
        with closing(reply), suppress(HTTPError, OSError):
            reply.read(REPLY_LIMIT)
