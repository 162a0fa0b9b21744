"""Which kind of input a file is, judged by its headers."""

from collections.abc import Collection, Sequence

from transforms.records.formats.grid import HeaderScore, find_header, is_figure
from transforms.records.kinds.kind import Kind
from transforms.records.refusals import Unreadable, listed, refusing
from transforms.records.source_settings import SourceSettings
from transforms.records.tables.headers import HeaderMatcher
from transforms.records.tables.table import open_grid
from transforms.records.vocabulary.languages import key
from transforms.records.vocabulary.lexicon import LEXICON

HEAD_BYTES = 1 << 20
"""As much of a text file as `recognise` needs."""


def recognise(content: bytes, name: str, kinds: Collection[Kind]) -> Kind:
    """The one kind that the headers fit best, or a `Refusal`. Text may be cut at a line's end."""
    matchers = [HeaderMatcher(kind, SourceSettings()) for kind in kinds if not kind.is_digested]

    def score(row: Sequence[str]) -> tuple[int, ...]:
        return max(each.score(row) for each in matchers)

    with refusing(name):
        rows = _first_rows(content, score)
        if not rows:
            raise Unreadable("It is empty. Export it again.")
        index, _ = find_header(rows, score)
        header, body = rows[index], rows[index + 1 :]
        fits = {each.kind.name: _fit(each, header, body) for each in matchers}
        fits |= {kind.name: _signal_fit(kind, header, body) for kind in kinds if kind.is_digested}
        most = max(fits.values())
        best = [kind for kind in kinds if fits.get(kind.name) == most > 0]
        if len(best) == 1:
            return best[0]
        rivals = " and ".join(kind.name for kind in best)
        raise Unreadable(
            f"Its columns {listed([*filter(None, header)])} fit "
            + (f"{rivals} alike." if best else "no kind of input.")
        )


def _first_rows(content: bytes, score: HeaderScore) -> list[list[str]]:
    """An unclear encoding is a question for the reading. The headers may be plain all the same."""
    try:
        return open_grid(content, SourceSettings(), score, any_will_do=True).head()
    except Unreadable as doubt:
        if "encoding" not in doubt.cause:
            raise
    return open_grid(content, SourceSettings(encoding="latin-1"), score).head()


def _fit(matcher: HeaderMatcher, header: Sequence[str], body: Sequence[Sequence[str]]) -> float:
    """A point for each known column, half more for its own name, and less for each that lacks."""
    kind, known = matcher.kind, matcher.fields_in(header)
    matches = [match for cell in header if cell for match in matcher.matches(cell)[:1]]
    own = {match.field for match in matches if match.rank == 0}
    missing = matcher.missing(known)
    has_dates = any(_is_date(cell) for row in body[:20] for cell in row)
    is_log = has_dates and missing == [kind.dated_by]
    is_plain = not missing and (own or any(match.unit for match in matches))
    if len(known) < 2 and not (is_log or is_plain):
        return 0
    takes_dates = any(each.type in ("date", "datetime") for each in kind.fields)
    # A log's dates may stand under any header, and a kind without dates is seldom full of them.
    unexplained = has_dates and not takes_dates
    lacking = 0.5 if is_log else 2 * len(missing)
    needed = sum(each.required for each in kind.fields if each.name in known)
    return len(known) + len(own) / 2 + needed / 4 - lacking - 1.5 * unexplained


def _is_date(cell: str) -> bool:
    return is_figure(cell) and max(map(cell.count, "-./")) >= 2


def _signal_fit(kind: Kind, header: Sequence[str], body: Sequence[Sequence[str]]) -> float:
    """A table is a signal if it has such a clock, or if it is numbers alone and nothing else."""
    clocks = {key(name) for each in LEXICON.fields(kind) for name in (each.name, *each.aliases)}
    if any(key(cell) in clocks for cell in header):
        return 3
    cells = [cell for row in body for cell in row if cell]
    return 0.1 if sum(map(is_figure, cells)) > 0.95 * len(cells) else 0
