"""No container engine or systemd runs in the suite, so this holds the files to the commands and settings there are."""

import re
import shlex
import tomllib
from pathlib import Path

import click

from app.cli import main
from app.cli.server import GRACE_SECONDS
from app.edge.incoming import MAX_UPLOAD, MEGABYTE
from tests.support.metrics import TOKEN

ROOT = Path(__file__).parents[2]
FILES = {path.name: path.read_text() for path in (ROOT / "deploy").rglob("*") if path.is_file() and path.name != ".env"}
EVERYTHING = "\n".join(FILES.values())


def test_every_command_and_option_exists():
    in_units = re.findall(r"/bin/muster (.*?)'?$", EVERYTHING, re.MULTILINE)
    in_lists = re.findall(r'(?:CMD|command:) \["?muster"?, (.*)\]', EVERYTHING)
    commands = [shlex.split(re.sub(r",|\$SERVE_OPTIONS|\$\{\w+:-|}", "", each)) for each in in_units + in_lists]

    assert {name for name, *_arguments in commands} == {"serve", "worker", "backup"}
    for name, *arguments in commands:
        _values, left_over, _order = main.commands[name].make_parser(click.Context(main)).parse_args(arguments)
        assert left_over == []


def test_every_setting_is_one_that_muster_reads():
    used = set(re.findall(r"\b(?:MUSTER_\w+|[A-Z]+_URL)\b", EVERYTHING))

    assert {"MUSTER_BASE_URL", "DATABASE_URL"} < used
    assert used - set(re.findall(r'"([A-Z_]+)"', (ROOT / "config.py").read_text())) == set()


def test_the_example_has_each_variable_of_the_compose_file_and_no_secret_has_a_value():
    example = dict(re.findall(r"^(\w+)=(.*)", FILES[".env.example"], re.MULTILINE))

    assert set(re.findall(r"\$\{(\w+)", FILES["compose.yaml"])) <= example.keys()
    assert {value for name, value in example.items() if re.search("PASSWORD|TOKEN|KEY", name)} == {""}
    assert set(re.findall(r"\$\{\w+PASSWORD(..)", FILES["compose.yaml"])) == {":?"}


def test_the_image_gets_all_that_the_wheel_is_built_from():
    wheel = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["hatch"]["build"]["targets"]["wheel"]

    assert set(wheel["only-include"]) < set(re.findall("^!(.*)", (ROOT / ".dockerignore").read_text(), re.MULTILINE))


def test_the_proxy_passes_the_largest_upload_and_nothing_is_killed_before_it_has_stopped():
    waits = re.findall(r"(?:TimeoutStopSec=|stop_grace_period: )(\d+)s?$", EVERYTHING, re.MULTILINE)

    assert int(re.search(r"max_size (\d+)MiB", FILES["Caddyfile"])[1]) * MEGABYTE > MAX_UPLOAD
    assert min(map(int, waits)) > GRACE_SECONDS


def test_the_alerts_use_metrics_that_exist(app, configure, monkeypatch):
    configure(metrics_token=TOKEN, redis_url="redis://unused.invalid")
    monkeypatch.setattr("app.monitoring.workers.living_workers", lambda: 1)
    client = app.test_client()
    client.get("/up")

    served = client.get("/metrics", headers={"Authorization": f"Bearer {TOKEN}"}).text

    assert set(re.findall(r"muster_\w+", FILES["alerts.yml"])) < set(re.findall(r"^muster_\w+", served, re.MULTILINE))
