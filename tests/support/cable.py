"""The line between a browser and a running server. Cutting it also reaches a service worker, as emulation may not."""

import select
import socket
import socketserver
import threading
from contextlib import suppress
from urllib.parse import urlsplit


class Cable(socketserver.ThreadingTCPServer):
    """`swallows` is a path: the server gets such a request, and its reply never comes."""

    daemon_threads, request_queue_size = True, 64

    def __init__(self, server_url):
        super().__init__(("127.0.0.1", 0), _Relay)
        self.target, self.url = ("127.0.0.1", urlsplit(server_url).port), f"http://127.0.0.1:{self.server_address[1]}"
        self.is_cut, self.swallows, self.swallowed = False, None, 0
        threading.Thread(target=self.serve_forever, args=[0.05], daemon=True).start()

    def cut(self):
        self.is_cut = True

    def mend(self):
        self.is_cut, self.swallows = False, None

    def server_close(self):
        self.cut()
        self.shutdown()
        super().server_close()


class _Relay(socketserver.BaseRequestHandler):
    def handle(self):
        cable, is_swallowed = self.server, False
        with suppress(OSError), socket.create_connection(cable.target) as server:
            while not cable.is_cut:
                for end in select.select([self.request, server], [], [], 0.05)[0]:
                    if not (data := end.recv(65536)) or cable.is_cut:
                        return
                    if end is self.request:
                        is_swallowed |= bool(cable.swallows) and f"{cable.swallows} HTTP/".encode() in data
                        server.sendall(data)
                    elif is_swallowed:
                        cable.swallowed += data.startswith(b"HTTP/")
                    else:
                        self.request.sendall(data)
