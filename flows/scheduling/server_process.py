"""The process of a plant's Prefect server. It ends when its parent does, however that ends."""

import sys

import uvicorn
from prefect.server.api.server import create_app

from flows.scheduling.children import when_parent_ends
from flows.scheduling.server import HOST


def main(port: str, duty: str) -> None:
    app = create_app(ephemeral=duty == "record", final=True)
    config = uvicorn.Config(app, HOST, int(port), log_level="warning", timeout_graceful_shutdown=2)
    server = uvicorn.Server(config)

    when_parent_ends(lambda: setattr(server, "should_exit", True))
    server.run()


if __name__ == "__main__":
    main(*sys.argv[1:])
