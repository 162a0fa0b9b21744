"""Stands between a client and a real server on this machine, so that a test can cut or stall it."""

import select
import socket
import threading
from contextlib import suppress


class Relay:
    """`state` is "open", "cut" or "stalled". It stalls by itself once `stall_at` has passed."""

    def __init__(self, server_port, stall_at=None):
        self.state, self._server_port, self._stall_at = "open", server_port, stall_at
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.port = self._listener.getsockname()[1]

    def __enter__(self):
        threading.Thread(target=self._accept, daemon=True).start()
        return self

    def __exit__(self, *_):
        self.state = "cut"
        self._listener.shutdown(socket.SHUT_RDWR)
        self._listener.close()

    def _accept(self):
        with suppress(OSError):
            while True:
                client, _ = self._listener.accept()
                threading.Thread(target=self._carry, args=[client], daemon=True).start()

    def _carry(self, client):
        with suppress(OSError), client, socket.socket() as server:
            server.connect(("127.0.0.1", self._server_port))
            while self.state != "cut":
                for source in select.select([client, server], [], [], 0.1)[0]:
                    if not (data := source.recv(65536)):
                        return
                    if self._stall_at and self._stall_at in data:
                        self.state = "stalled"
                    if self.state == "open":
                        (server if source is client else client).sendall(data)
