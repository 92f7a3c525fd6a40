"""Where a webhook may lead. An organiser chooses the address, so it must not reach what only this server can."""

import re
from base64 import b64encode
from contextlib import suppress
from dataclasses import dataclass, field
from ipaddress import IPv4Address, IPv6Address, ip_address, ip_network
from socket import SOCK_STREAM, getaddrinfo
from typing import Self
from urllib.parse import unquote_to_bytes

from pydantic import HttpUrl

from app.core.i18n import _
from app.core.settings import settings
from app.forms.webhooks.models import Mishap

Address = IPv4Address | IPv6Address

_LOCAL_ENDINGS = (".localhost", ".localdomain", ".local", ".internal", ".lan", ".home.arpa")
_IPV4_INSIDE = [ip_network("::ffff:0:0/96"), ip_network("64:ff9b::/96")]
_IPV6_IN_USE = ip_network("2000::/3")
# `is_global` passes these: tunnels that carry another address, protocol ranges, and Azure's service for its machines.
_NOT_THE_INTERNET = [
    ip_network(each)
    for each in ("192.0.0.0/24", "192.88.99.0/24", "168.63.129.16/32", "2001::/23", "2002::/16", "3fff::/20")
]


class NoReply(Exception):
    def __init__(self, mishap: Mishap) -> None:
        self.mishap = mishap


@dataclass(frozen=True)
class Target:
    is_secure: bool
    host: str
    port: int
    path: str = field(repr=False)
    authorization: str | None = field(repr=False)

    @classmethod
    def of(cls, text: str) -> Self:
        """Read as a browser does, which also turns 2130706433 and 0x7f.1 into 127.0.0.1."""
        url = HttpUrl(text)
        login = unquote_to_bytes(f"{url.username or ''}:{url.password or ''}")
        return cls(
            is_secure=url.scheme == "https",
            host=(url.host or "").strip("[]").removesuffix("."),
            port=url.port or 0,
            path=(url.path or "/") + (f"?{url.query}" if url.query else ""),
            authorization=None if login == b":" else f"Basic {b64encode(login).decode()}",
        )

    @property
    def authority(self) -> str:
        host = f"[{self.host}]" if ":" in self.host else self.host
        return host if self.port == (443 if self.is_secure else 80) else f"{host}:{self.port}"

    @property
    def is_allowed_by_name(self) -> bool:
        return not settings().webhook_allow_hosts.isdisjoint({self.host, self.authority, f"{self.host}:{self.port}"})


def checked_url(text: str) -> str:
    """Refuse what is private on the face of it. Where a name leads can change, so that is checked at each call."""
    target = _read(text)
    if target is None:
        raise ValueError(_("Enter a web address, like https://example.org."))
    if not target.is_allowed_by_name and _looks_private(target.host):
        raise ValueError(_("This is a private address. Use a public one, or ask whoever hosts Muster to allow it."))
    return text


def addresses_of(target: Target) -> list[str]:
    """Where to connect. One private address among them refuses all."""
    try:
        found = getaddrinfo(target.host, target.port, type=SOCK_STREAM)
    except (OSError, UnicodeError):
        raise NoReply(Mishap.UNKNOWN_HOST) from None
    addresses = list(dict.fromkeys(str(place[0]) for *_kind, place in found))
    if not (target.is_allowed_by_name or all(_may_call(ip_address(each)) for each in addresses)):
        raise NoReply(Mishap.PRIVATE_ADDRESS)
    return addresses


def is_public(address: Address) -> bool:
    if any(address in network for network in _IPV4_INSIDE):
        return is_public(IPv4Address(address.packed[-4:]))
    if address.version == 6 and address not in _IPV6_IN_USE:
        return False
    return address.is_global and not address.is_multicast and not any(address in each for each in _NOT_THE_INTERNET)


def _read(text: str) -> Target | None:
    with suppress(ValueError):
        target = Target.of(text)
        is_host = re.fullmatch(r"[\w-]{1,63}(\.[\w-]{1,63})*|[0-9a-f:]+", target.host) and len(target.host) <= 253
        if is_host and target.port and re.fullmatch(r"(?i)https?://\S+", text):
            return target
    return None


def _looks_private(host: str) -> bool:
    try:
        return not _may_call(ip_address(host))
    except ValueError:
        return "." not in host or host.endswith(_LOCAL_ENDINGS)


def _may_call(address: Address) -> bool:
    for allowed in settings().webhook_allow_hosts:
        with suppress(ValueError):  # It is a name.
            if address in ip_network(allowed, strict=False):
                return True
    return is_public(address)
