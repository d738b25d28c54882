"""The form of every answer about a delivery point: figures for a program, and the working for a person."""

from dataclasses import dataclass, field

from gasdesk.base.jsontext import JsonObject
from gasdesk.base.words import Text
from gasdesk.billing.request import Reading
from gasdesk.points.contracts import TermsRow


@dataclass
class Answer:
    """A labelled value with its working. `headers` and `rows` are a table, where the answer has one."""

    label: Text
    value: Text
    figures: JsonObject
    working: list[Text]
    warnings: list[Text] = field(default_factory=list)
    headers: list[Text] = field(default_factory=list)
    rows: list[list[object]] = field(default_factory=list)
    proposal: list[Reading] | TermsRow | None = None
    """What the user may store to act on it."""
    obstacle: Text = ""
    """Why it may not be stored after all."""
