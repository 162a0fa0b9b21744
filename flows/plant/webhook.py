"""Tells the plant's own webhook of a failed run or a file that was left out."""

import json
import re
from contextlib import suppress
from http.client import HTTPException
from urllib.request import Request, urlopen

from flows.plant.folder import Plant
from flows.plant.journal import Entry
from flows.plant.settings_file import Settings

_TIMEOUT_S = 10


def notify(plant: Plant, settings: Settings | None, entry: Entry) -> None:
    """A webhook that does not answer becomes one of the entry's warnings."""
    url = settings.notify_url if settings else _url_in_broken_settings(plant)
    if not url or not (entry.status == "failed" or entry.left_out):
        return
    what = "the run failed" if entry.status == "failed" else "a file was refused or held"
    text = f"resurs, {plant.root.name}: {what}. {entry.note}"
    # Chat servers read <…> as a link or a mention, and file names and cells are users' text.
    text = text.replace("<", "‹").replace(">", "›")
    body = {"text": text, "plant": plant.root.name, **entry.model_dump(mode="json")}
    try:
        request = Request(url, json.dumps(body).encode(), {"Content-Type": "application/json"})
        urlopen(request, timeout=_TIMEOUT_S).close()
    except (OSError, HTTPException, ValueError) as error:
        # The address may hold a token, so nothing that could quote it is shown.
        cause = getattr(error, "reason", type(error).__name__)
        entry.warnings.append(f"The webhook of notify_url could not be told ({cause}).")


def _url_in_broken_settings(plant: Plant) -> str | None:
    """A slip in resurs.toml fails every night, and is just what the webhook is there for."""
    with suppress(OSError):
        text = plant.settings_file.read_text(encoding="utf-8-sig", errors="replace")
        if line := re.search(r"""^\s*notify_url\s*=\s*["'](https?://[^"']+)["']""", text, re.M):
            return line[1]
    return None
