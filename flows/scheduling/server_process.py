"""The process of a plant's Prefect server. It ends when its parent does, however that ends."""

import sys
import threading

import uvicorn
from prefect.server.api.server import create_app

from flows.scheduling.server import HOST


def main(port: str, duty: str) -> None:
    app = create_app(ephemeral=duty == "record", final=True)
    config = uvicorn.Config(app, HOST, int(port), log_level="warning", timeout_graceful_shutdown=2)
    server = uvicorn.Server(config)

    def stop_with_parent() -> None:
        sys.stdin.read()
        server.should_exit = True

    threading.Thread(target=stop_with_parent, daemon=True).start()
    server.run()


if __name__ == "__main__":
    main(*sys.argv[1:])
