"""The backups that Muster makes by itself. They hold people who may be erased later, so they do not stay."""

import shutil
from contextlib import suppress
from datetime import timedelta
from pathlib import Path

from app.core.clock import now
from app.core.files import DRAFT
from app.core.settings import settings
from app.jobs.queue import job

LIFETIME = timedelta(days=14)
MOST_OF_A_KIND = 3
BEFORE_UPGRADE, BEFORE_RESTORE, REPLACED_KEY = "before-upgrade", "before-restore", "replaced-key"
# Only a name that Muster gave: a host may well call a backup of their own before-upgrade-2.zip.
_STAMP = "-".join("[0-9]" * digits for digits in (8, 6, 6))
_LIFETIMES = {
    **{f"backups/{kind}-{_STAMP}.*": LIFETIME for kind in (BEFORE_UPGRADE, BEFORE_RESTORE, REPLACED_KEY)},
    **{f"{place}{DRAFT}*": timedelta(days=1) for place in ("", "backups/", "mail/", "uploads/*/")},
}


def new_path(kind: str, suffix: str = ".zip") -> Path:
    _folder().mkdir(mode=0o700, exist_ok=True)
    return _folder() / f"{kind}-{now():%Y%m%d-%H%M%S-%f}{suffix}"


def keep_the_latest(kind: str) -> None:
    for path in sorted(_folder().glob(f"{kind}-{_STAMP}.*"))[:-MOST_OF_A_KIND]:
        path.unlink(missing_ok=True)


@job("backups.expire", every=timedelta(hours=6))
def expire() -> None:
    """Also the half-written files of a process that was killed. A file that the host put here stays."""
    for pattern, lifetime in _LIFETIMES.items():
        for path in settings().data_dir.glob(pattern):
            with suppress(FileNotFoundError):  # A draft may have got its name meanwhile.
                if path.stat().st_mtime <= (now() - lifetime).timestamp():
                    (shutil.rmtree if path.is_dir() else Path.unlink)(path)


def _folder() -> Path:
    return settings().data_dir / "backups"
