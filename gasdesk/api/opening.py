"""The data folder and the language of one call."""

import os
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from gasdesk.base.field_types import OneOf
from gasdesk.base.problems import Refused, parsed
from gasdesk.base.words import LANGUAGES, speaking
from gasdesk.services.workspace import Workspace

Home = str | os.PathLike[str] | None


@contextmanager
def opened(home: Home, lang: str) -> Iterator[Workspace]:
    with (
        speaking(parsed("lang", OneOf(*LANGUAGES).read, lang)),
        closing(Workspace(Path(home) if home else None)) as workspace,
    ):
        try:
            yield workspace
        except Refused as refused:
            raise refused.in_words() from None
