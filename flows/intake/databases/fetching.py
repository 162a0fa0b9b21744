"""Fetches one query's result, or says why not, in words that never hold the password."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path
from urllib.parse import unquote, unquote_plus

from transforms.records.formats.limits import FILE_BYTES
from transforms.records.refusals import shown
from transforms.records.source_settings import SourceSettings

_CONNECT_S = 20
_START_AND_SAVE_S = 120

_QUOTED = re.compile(r"""--[^\n]*|/\*.*?\*/|'[^']*'|"[^"]*"|`[^`]*`""", re.DOTALL)
_SECRETS = (r"://[^:/]*:(.+)@", r"(?i)(?:password|pwd|token|secret)=\{?([^&;}]+)")

# Drivers quote pieces of the address, and a mistyped one can put the password in any piece. So
# what they say while they connect is only searched, and never shown.
_CONNECTION_FAULTS = {
    r"authentication failed|access denied|login failed|ora-01017|no password": (
        "it refused the user or the password"
    ),
    r"pg_hba": "it does not let this machine in",
    r"unable to open database file": "there is no such file, or it may not be read",
    r"does not exist|unknown database": "it has no such user or database",
    r"data source name not found|can't open lib": "the ODBC driver is not installed",
    r"refused": "it is down, or the port is wrong",
    r"resolve|translate host|name or service": "its host name is not known",
}


class QueryFailed(Exception):
    """Cause and cure, without the source's name."""


def fetch(settings: SourceSettings, path: Path, *, sort: bool) -> None:
    """Writes the result to `path`, as Parquet."""
    query, url = _one_select(settings.query or ""), _address(settings)
    job = {
        "url": url,
        "query": query,
        "path": str(path),
        "sort": sort,
        "connect_s": min(_CONNECT_S, settings.timeout_s),
        "timeout_s": settings.timeout_s,
        "most_bytes": FILE_BYTES,
    }
    try:
        process = subprocess.run(
            [sys.executable, "-P", Path(__file__).with_name("reader_process.py")],
            input=json.dumps(job).encode(),
            capture_output=True,
            timeout=_CONNECT_S + settings.timeout_s + _START_AND_SAVE_S,
        )
    except subprocess.TimeoutExpired:
        raise QueryFailed(_explain("slow", "", settings)) from None
    if process.returncode:
        said = re.search(rb'^\{"stage": .*', process.stdout, re.MULTILINE)
        fault = json.loads(said[0]) if said else {"stage": "crash", "detail": ""}
        raise QueryFailed(
            _explain(fault["stage"], _without_secrets(fault["detail"], url), settings)
        )


def _one_select(query: str) -> str:
    """A second statement could commit, and so undo the read-only transaction."""
    bare = _QUOTED.sub(lambda found: " " * len(found[0]), query)
    if not re.match(r"(?i)[\s(]*(select|with|values|table)\b", bare) or re.search(
        r";[\s;]*[^\s;]", bare
    ):
        raise QueryFailed(
            "Its `query` was not run, because resurs only reads. "
            "Write one statement that begins with SELECT or WITH."
        )
    return query[: bare.index(";")] if ";" in bare else query


def _address(settings: SourceSettings) -> str:
    # What is no variable's name may be the address itself, so it is not shown.
    if not re.fullmatch(r"[^\W\d]\w*", settings.url_env or ""):
        raise QueryFailed(
            "Its `url_env` must be the name of an environment variable, such as "
            'url_env = "MAXIMO_URL". Put the address of the database into that variable.'
        )
    if url := os.environ.get(settings.url_env or "", "").strip():
        return url
    raise QueryFailed(
        f"The environment variable {settings.url_env} is not set. Put the address of the database "
        "into it, for the account that runs resurs."
    )


def _without_secrets(text: str, url: str) -> str:
    found = {s for form in (url, unquote_plus(url)) for p in _SECRETS for s in re.findall(p, form)}
    for secret in sorted({*found, *map(unquote, found)}, key=len, reverse=True):
        text = text.replace(secret, "***")
    return text


def _explain(stage: str, detail: str, settings: SourceSettings) -> str:
    variable, said = settings.url_env, shown(detail.strip().partition("\n")[0], 300)
    causes = (why for sign, why in _CONNECTION_FAULTS.items() if re.search(sign, detail.lower()))
    cause = "it does not answer" if stage == "silent" else next(causes, "the connection failed")
    unreachable = (
        f"The database in {variable} cannot be reached: {cause}. Check the server and the address. "
        "The next run tries again."
    )
    return {
        "address": f"{variable} holds no address of a database. Write it like "
        "postgresql://user:secret@host/db or sqlite:////data/cmms.db.",
        "driver": f"The driver for the database in {variable} is missing"
        + (f" (the module {said})" if detail else "")
        + ". Check the start of the address, and install the driver that"
        + " docs/reference/databases.md names.",
        "connect": unreachable,
        "silent": unreachable,
        "query": f"The database did not run its `query`: {said}. Correct the query in resurs.toml, "
        "or ask the database's administrator.",
        "slow": f"Its `query` did not end within {settings.timeout_s:g} s, and was stopped. "
        "Narrow the query, or raise `timeout_s`.",
        "size": f"Its `query` gives over {FILE_BYTES:,} bytes. Select fewer columns or rows.",
        "save": f"The result of its `query` could not be saved: {said}. Mend that, and run again.",
        "crash": "The driver of the database stopped without a message. Check that it is "
        "installed whole, and that the result fits into memory.",
    }[stage]
