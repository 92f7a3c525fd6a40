"""A small disk of the drill's own, which can be filled."""

import errno
import subprocess
import threading
from contextlib import ExitStack
from pathlib import Path

MEGABYTES = 96


class Disk:
    """A tmpfs. Where it cannot be mounted it is a plain folder, which is never filled."""

    def __init__(self, stack: ExitStack, path: Path) -> None:
        self.path, self._ballast, self._freeing = path, path / "ballast", threading.Event()
        self._filler: threading.Thread | None = None
        path.mkdir()
        stack.callback(self._unmount)
        mount = ["mount", "-t", "tmpfs", "-o", f"size={MEGABYTES}m,mode=700", "muster-drill", str(path)]
        self._refusal = subprocess.run(mount, capture_output=True, text=True).stderr  # noqa: S603  # Our own command.

    @property
    def why_not_fillable(self) -> str | None:
        return None if self.path.is_mount() else f"It needs root, to mount a tmpfs. {' '.join(self._refusal.split())}"

    def fill(self) -> None:
        if self.why_not_fillable:
            raise RuntimeError(self.why_not_fillable)
        self._freeing.clear()
        self._take_what_is_left()
        self._filler = threading.Thread(target=self._keep_full, daemon=True)
        self._filler.start()

    def free(self) -> None:
        self._freeing.set()
        if self._filler:
            self._filler.join()
        self._ballast.unlink(missing_ok=True)

    def _keep_full(self) -> None:
        while not self._freeing.wait(0.1):
            self._take_what_is_left()

    def _take_what_is_left(self) -> None:
        try:
            with self._ballast.open("ab", buffering=0) as ballast:
                while True:
                    ballast.write(bytes(2**20))
        except OSError as error:
            if error.errno != errno.ENOSPC:
                raise

    def _unmount(self) -> None:
        self.free()
        if self.path.is_mount():
            # Lazily, because a process that was killed may not have let go of its files yet.
            subprocess.run(["umount", "--lazy", str(self.path)], check=True)  # noqa: S603, S607  # Our own command.
