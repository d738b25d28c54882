"""Which format a bank's file is in."""

import re
from collections.abc import Callable, Sequence
from functools import partial

from gasdesk.base.problems import refusal
from gasdesk.base.words import Msg, squash
from gasdesk.readers.bank import dialects
from gasdesk.readers.bank.statements import Statement

Reader = Callable[[bytes, str], list[Statement]]
"""It is given a file's content and its name."""

_HEADED = [{squash(header): key for header, key in dialect.columns.items()} for dialect in dialects.HEADED]


def reader_for(start: str, name: str) -> Reader | None:
    """Go by a file's first lines. None is for an ordinary table, and a format that is not read is refused."""
    start = start.replace("\r", "\n").lstrip()
    for format_name, pattern in dialects.UNREAD_FORMATS.items():
        if re.search(pattern, start, re.M):
            text = Msg("{path} is in the format {format}, which is not read. Download MT940, camt.053 or CSV instead.")
            raise refusal("file", text(path=name, format=format_name))
    for dialect in dialects.HEADLESS:
        if re.match(dialect.start, start):
            from gasdesk.readers.bank import headless

            return partial(headless.read, dialect)
    if start.startswith("<") and re.search(r"camt\.05[234]|BkToCstmr", start):
        from gasdesk.readers.bank import camt

        return camt.read
    if re.search(r"(?:^|\{|\{4:):20:", start, re.M) and re.search(r"^:(?:25|28C?|60[FM]):", start, re.M):
        from gasdesk.readers.bank import swift

        return swift.read
    return None


def known_columns(headers: Sequence[str]) -> dict[int, str | None]:
    """Give the keys that a bank's dialect has for some of these headers, by their places."""
    names = [squash(header[:200]) for header in headers]
    dialect = next((columns for columns in _HEADED if columns.keys() <= set(names)), {})
    return {place: dialect[name] for place, name in enumerate(names) if name in dialect}
