"""The keys in the data directory. At every step, whatever is stored can be opened by a key that is on disk."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from flask import current_app

from app.backups import folder
from app.core.files import whole_file
from app.core.settings import settings
from config import KEY_FILE, OLD_KEYS_FILE, new_secret_key, stored_old_keys


def make_new_key() -> None:
    former, key = settings(), new_secret_key()
    store_old_keys([former.secret_key, *stored_old_keys(former.data_dir)])
    write_keys(former.data_dir / KEY_FILE, [key])
    current_app.config["SETTINGS"] = replace(former, secret_key=key, old_secret_keys=former.secret_keys)


def store_old_keys(keys: Iterable[str]) -> None:
    path = settings().data_dir / OLD_KEYS_FILE
    if unique := list(dict.fromkeys(keys)):
        write_keys(path, unique)
    else:
        path.unlink(missing_ok=True)


def set_aside(keys: Iterable[str]) -> Path:
    """Before keys are dropped: they may belong to a database that is not the one in use now."""
    write_keys(path := folder.new_path(folder.REPLACED_KEY, ".txt"), keys)
    return path


def write_keys(path: Path, keys: Iterable[str]) -> None:
    with whole_file(path) as file:
        file.write("\n".join(keys).encode())


def adopt(keys: list[str]) -> None:
    """Make a backup's keys the installation's. One from the environment cannot be changed, so it stays in front."""
    current = settings().secret_key if settings().is_key_from_environment else keys[0]
    if current != settings().secret_key:
        write_keys(settings().data_dir / KEY_FILE, [current])
    store_old_keys(key for key in keys if key != current)
