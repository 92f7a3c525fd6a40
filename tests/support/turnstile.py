import json
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import parse_qs

import pytest


@pytest.fixture
def turnstile(configure):
    """A stand-in that accepts the token "human". It is the list of what it was asked."""
    asked = []

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            asked.append(parse_qs(self.rfile.read(int(self.headers["Content-Length"])).decode()))
            [token] = asked[-1]["response"]
            self.send_response(502 if token == "outage" else 200)
            self.end_headers()
            self.wfile.write(b"Down" if token == "outage" else json.dumps({"success": token == "human"}).encode())

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        url = f"http://127.0.0.1:{server.server_port}"
        configure(turnstile_site_key="site", turnstile_secret_key="secret", turnstile_verify_url=url)
        yield asked
        server.shutdown()
