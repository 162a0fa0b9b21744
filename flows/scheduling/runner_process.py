"""The process that offers a plant on Prefect's page, and does the runs that are asked for there."""

import asyncio
import hashlib
import os
import re
import socket
import sys
from pathlib import Path

from flows.scheduling.children import when_parent_ends


async def offer(folder: Path, description: str) -> None:
    from prefect.runner import Runner
    from prefect.types.entrypoint import EntrypointType

    from flows.scheduling.flow import nightly_flow

    runner = Runner("resurs", query_seconds=5, prefetch_seconds=0, limit=1)
    await runner.aadd_flow(
        nightly_flow,
        name=_deployment_name(folder),
        description=description,
        parameters={"plant_folder": str(folder)},
        entrypoint_type=EntrypointType.MODULE_PATH,
    )
    await runner.start()


def _deployment_name(folder: Path) -> str:
    """Two plants on one server must not share a name, even if their folders do."""
    place = hashlib.sha256(os.fsencode(f"{socket.gethostname()}:{folder.resolve()}"))
    return "-".join([*re.findall(r"\w+", folder.resolve().name), place.hexdigest()[:6]])


if __name__ == "__main__":
    when_parent_ends(lambda: os._exit(0))
    asyncio.run(offer(Path(sys.argv[1]), sys.argv[2]))
