"""The backups that Muster makes by itself. They hold people who may be erased later, so they do not stay."""

import shutil
from datetime import timedelta
from pathlib import Path

from app.backups.files import DRAFT
from app.core.clock import now
from app.core.settings import settings
from app.jobs.queue import job

LIFETIME = timedelta(days=14)
MOST_OF_A_KIND = 3
BEFORE_UPGRADE, BEFORE_RESTORE, REPLACED_KEY = "before-upgrade", "before-restore", "replaced-key"
_LIFETIMES = {
    **{f"backups/{kind}-*": LIFETIME for kind in (BEFORE_UPGRADE, BEFORE_RESTORE, REPLACED_KEY)},
    **dict.fromkeys((f"{DRAFT}*", f"backups/{DRAFT}*"), timedelta(days=1)),
}


def new_path(kind: str, suffix: str = ".zip") -> Path:
    _folder().mkdir(mode=0o700, exist_ok=True)
    return _folder() / f"{kind}-{now():%Y%m%d-%H%M%S-%f}{suffix}"


def keep_the_latest(kind: str) -> None:
    for path in sorted(_folder().glob(f"{kind}-*"))[:-MOST_OF_A_KIND]:
        path.unlink(missing_ok=True)


@job("backups.expire", every=timedelta(hours=6))
def expire() -> None:
    """Also what a killed backup left. A file that the host put here stays."""
    for pattern, lifetime in _LIFETIMES.items():
        for path in settings().data_dir.glob(pattern):
            if path.stat().st_mtime > (now() - lifetime).timestamp():
                continue
            if path.is_dir():
                shutil.rmtree(path)
            else:
                path.unlink(missing_ok=True)


def _folder() -> Path:
    return settings().data_dir / "backups"
