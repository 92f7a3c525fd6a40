import stat

import pytest

from config import SettingError, load_settings


def test_the_secret_key_is_made_once_and_only_its_owner_can_read_it(tmp_path):
    environ = {"MUSTER_DATA_DIR": str(tmp_path)}

    assert load_settings(environ).secret_key == load_settings(environ).secret_key
    assert stat.S_IMODE((tmp_path / "secret_key").stat().st_mode) == 0o600


def test_settings_are_read_as_hosts_write_them(tmp_path):
    settings = load_settings(
        {
            "MUSTER_DATA_DIR": str(tmp_path),
            "DATABASE_URL": "postgres://db/muster",
            "REDIS_URL": "",
            "MUSTER_BASE_URL": "https://crew.example.org/",
            "MUSTER_RATELIMIT_ENABLED": "False",
        }
    )

    assert (settings.database_url, settings.redis_url) == ("postgresql://db/muster", None)
    assert (settings.base_url, settings.mail_from) == ("https://crew.example.org", "muster@crew.example.org")
    assert not settings.ratelimit_enabled


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("DATABASE_URL", "mysql://db/muster"),
        ("MUSTER_BASE_URL", "crew.example.org"),
        ("MUSTER_TRUSTED_PROXIES", "one"),
        ("MUSTER_RATELIMIT_ENABLED", "maybe"),
    ],
)
def test_a_bad_setting_is_named(tmp_path, name, value):
    with pytest.raises(SettingError, match=name):
        load_settings({"MUSTER_DATA_DIR": str(tmp_path), name: value})


@pytest.mark.parametrize(
    ("name", "value"), [("REDIS_URL", "redis://:hush/more@127.0.0.1"), ("DATABASE_URL", "postgresql://u:p@a:hush@db/x")]
)
def test_an_address_that_cannot_be_read_is_refused_without_its_password(tmp_path, name, value):
    with pytest.raises(SettingError, match=f"^{name} cannot be read") as refusal:
        load_settings({"MUSTER_DATA_DIR": str(tmp_path), name: value})

    assert "hush" not in str(refusal.value)
