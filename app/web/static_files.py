"""Static files: compressed, and kept by a browser for good under an address that changes with them.

One fingerprint covers the whole folder and stands before the path, so that a module's relative imports carry it too.
WhiteNoise and its kin need a build step for this, or a folder that they can write to.
"""

import gzip
import mimetypes
from functools import cache, cached_property
from hashlib import sha256
from pathlib import Path
from typing import Any

from flask import Flask, Response, abort, current_app, request, request_finished

from app.edge.incoming import is_htmx
from app.web.compression import accepts_gzip

FINGERPRINT_HEADER = "X-Muster-Files"
_FOR_GOOD = "public, max-age=31536000, immutable"
# Python asks the system for these, and a browser refuses a module of the wrong type.
_MIMETYPES = {".js": "text/javascript", ".wasm": "application/wasm"}


class _Folder:
    """The files as they were when this process first looked."""

    def __init__(self, root: Path) -> None:
        self._root = root
        paths = sorted(path for path in root.rglob("*") if path.is_file())
        self.digests = {path.relative_to(root).as_posix(): _digest(path.read_bytes()) for path in paths}
        self._packed: dict[str, bytes] = {}

    @cached_property
    def fingerprint(self) -> str:
        return _digest(repr(self.digests).encode())

    def packed(self, name: str) -> bytes | None:
        """None if it has changed since, as it does when a release is installed over a running server."""
        if name not in self._packed:
            path = self._root / name
            if not path.is_file() or _digest(content := path.read_bytes()) != self.digests[name]:
                return None
            self._packed[name] = gzip.compress(content, compresslevel=6, mtime=0)
        return self._packed[name]


def init_static_files(app: Flask) -> None:
    app.view_functions["static"] = _send
    app.url_defaults(_add_fingerprint)
    app.before_request(_look_again_in_development)
    request_finished.connect(_finish, app)


def _send(filename: str) -> Response:
    """Another release's fingerprint finds nothing, so that a page never gets files that were not made for it."""
    folder = _folder()
    name = filename.removeprefix(f"{folder.fingerprint}/")
    if name not in folder.digests:
        abort(404)
    if (packed := folder.packed(name)) is None:
        return current_app.send_static_file(name) if name == filename else abort(404)
    response = Response(packed if accepts_gzip() else gzip.decompress(packed), mimetype=_mimetype(name))
    if accepts_gzip():
        response.content_encoding = "gzip"
    response.headers["Cache-Control"] = "no-cache" if name == filename else _FOR_GOOD
    response.set_etag(folder.digests[name], weak=True)
    response.make_conditional(request)
    return response


def _add_fingerprint(endpoint: str, values: dict[str, Any]) -> None:
    if endpoint == "static":
        values["filename"] = f"{_folder().fingerprint}/{values['filename']}"


def _look_again_in_development() -> None:
    if current_app.debug and request.endpoint != "static":
        _folder_at.cache_clear()


def _finish(_app: Flask, response: Response, **_details: object) -> None:
    if request.endpoint == "static" and response.status_code < 400:
        # Flask has just added Cookie, with which signing in would empty the browser's cache.
        response.headers["Vary"] = "Accept-Encoding"
    elif is_htmx():
        response.headers[FINGERPRINT_HEADER] = _folder().fingerprint  # For panel.js.


def _folder() -> _Folder:
    return _folder_at(str(current_app.static_folder))


@cache
def _folder_at(root: str) -> _Folder:
    return _Folder(Path(root))


def _digest(content: bytes) -> str:
    return sha256(content).hexdigest()[:12]


def _mimetype(name: str) -> str:
    return _MIMETYPES.get(Path(name).suffix) or mimetypes.guess_type(name)[0] or "application/octet-stream"
