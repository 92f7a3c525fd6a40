"""The guard by itself. Nothing here opens a connection, and names are made up."""

from ipaddress import ip_address

import pytest

from app.core.errors import Invalid
from app.forms.webhooks.models import Mishap
from app.forms.webhooks.schemas import WebhookInput
from app.forms.webhooks.targets import NoReply, Target, addresses_of, is_public

PUBLIC = ["93.184.215.14", "172.32.0.1", "2606:2800:21f::1", "::ffff:93.184.215.14", "64:ff9b::5db8:d70e"]
PRIVATE = """
    0.0.0.0 127.0.0.1 127.8.8.8 10.1.2.3 172.16.0.1 192.168.1.1 169.254.1.1 100.64.0.1 192.0.0.9 192.0.2.1 192.88.99.1
    198.18.0.1 224.0.0.1 240.0.0.1 255.255.255.255 :: ::1 fe80::1 fe80::1%eth0 fc00::1 fec0::1 ff0e::1 ::10.1.2.3
    ::ffff:127.0.0.1 ::ffff:100.64.0.1 64:ff9b::a01:203 64:ff9b:1::1 2002:a01:203:: 2001::1 2001:db8::1
""".split()  # noqa: SIM905


def refusal_of(url):
    try:
        WebhookInput.parse({"url": url})
    except Invalid as problem:
        return problem.errors["url"][0]
    return None


def mishap_of(url):
    with pytest.raises(NoReply) as failure:
        addresses_of(Target.of(url))
    return failure.value.mishap


def test_only_addresses_on_the_internet_are_public():
    assert [each for each in PRIVATE + PUBLIC if is_public(ip_address(each))] == PUBLIC


def test_a_private_target_is_refused_in_any_spelling_without_a_look_up(app, names):
    hosts = """
        127.0.0.1 127.1 2130706433 0x7f.1 0177.0.0.1 %31%32%37.0.0.1 ①②⑦.0.0.1 0 10.1.2.3:8080 [::1] [::ffff:10.1.2.3]
        example.org@10.1.2.3 10.1.2.3\\@example.org localhost LOCALHOST. app.localhost printer printer.local db.internal
    """
    for host in hosts.split():
        assert "private address" in refusal_of(f"http://{host}/in"), host
    assert names.asked == []


def test_what_is_no_web_address_is_refused(app):
    for url in (
        *("example.org", "ftp://example.org", "file:///etc/hosts", "https://", "https:example.org", "https://a..org"),
        *("https://example.org:0", "https://example.org:99999", "https://example.org/a\r\nHost: b", "https://[::1"),
        f"https://{'a' * 64}.org",
    ):
        assert refusal_of(url) == "Enter a web address, like https://example.org.", url


def test_an_address_is_taken_apart_for_the_call(app):
    url = "HTTPS://zo%C3%AB:p%40ss@Müller.example.org:8443/é?a=1#part"
    target = Target.of(url)

    assert refusal_of(url) is None
    assert (target.authority, target.path) == ("xn--mller-kva.example.org:8443", "/%C3%A9?a=1")
    assert target.authorization == "Basic em/DqzpwQHNz"
    assert Target.of("https://[2606:2800:21f::1]:443").authority == "[2606:2800:21f::1]"


def test_one_private_address_behind_a_name_refuses_them_all(app, names):
    names["open.example.org"] = PUBLIC
    assert addresses_of(Target.of("https://open.example.org")) == PUBLIC

    for address in PRIVATE:
        names["mixed.example.org"] = [PUBLIC[0], address]
        assert mishap_of("https://mixed.example.org") is Mishap.PRIVATE_ADDRESS, address
    assert mishap_of("https://nowhere.example.org") is Mishap.UNKNOWN_HOST


def test_the_host_can_allow_names_ports_addresses_and_networks(app, names, configure):
    configure(webhook_allow_hosts=frozenset({"n8n", "chat.internal:8065", "10.1.2.3", "192.168.4.0/24", "fd00::1"}))
    allowed = ["n8n:5678", "chat.internal:8065", "10.1.2.3", "192.168.4.9", "[fd00::1]"]
    others = ["n8n.internal", "chat.internal", "10.1.2.4", "192.168.5.9", "[fd00::2]"]
    names.update({"n8n": ["172.18.0.2"], "a.example.org": ["192.168.4.9"], "b.example.org": ["172.18.0.2"]})

    assert [host for host in allowed + others if refusal_of(f"http://{host}/") is None] == allowed
    assert addresses_of(Target.of("http://n8n")) == ["172.18.0.2"]
    assert addresses_of(Target.of("http://a.example.org")) == ["192.168.4.9"]
    assert mishap_of("http://b.example.org") is Mishap.PRIVATE_ADDRESS
