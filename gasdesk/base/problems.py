"""How input is refused: every problem at once, each with its place and its mend."""

from collections.abc import Callable, Iterable
from typing import NamedTuple, TypeVar

from gasdesk.base.words import Joined, Msg, Text

T = TypeVar("T")
V = TypeVar("V")
NEEDED = Msg("This is needed. Fill it in.")
NOT_AMONG = Msg("“{text}” is not known. Choose one of: {known}.")
NOT_A_RECORD = Msg("This must be a set of keys and values.")
DAYS_REVERSED = Msg("The last day is before the first. Check the dates.")


class Problem(NamedTuple):
    field: str
    text: Text
    missing: bool = False
    """Nothing is wrong with what was given: something more is asked for."""
    detail: object = None
    """What a front needs to offer the mend, such as the days without a rate."""

    @property
    def key(self) -> str:
        """The top-level key that the field belongs to."""
        return self.field.partition(".")[0].partition("[")[0]

    @property
    def position(self) -> int:
        """Of a field like `readings[3].m3`: its place in the list."""
        return int(self.field.partition("[")[2].partition("]")[0])

    def __str__(self) -> str:
        return f"{self.field}: {self.text}" if self.field else str(self.text)


class Refused(Exception):
    """The input cannot be used. `errors` lists `{"field", "text"}` for each cause."""

    def __init__(self, *problems: Problem) -> None:
        super().__init__(*problems)
        self.problems = problems

    @property
    def errors(self) -> list[dict[str, str]]:
        return [{"field": problem.field, "text": str(problem.text)} for problem in self.problems]

    def in_words(self) -> "Refused":
        """Fixed in the current language, for passing to another program or process."""
        return Refused(*(Problem(problem.field, str(problem.text), problem.missing) for problem in self.problems))

    @property
    def text(self) -> str:
        """The causes alone, for a place where the fields are plain to see."""
        return "\n".join(dict.fromkeys(str(problem.text) for problem in self.problems))

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


def refusal(field: str, text: Text, *, missing: bool = False, detail: object = None) -> Refused:
    return Refused(Problem(field, text, missing, detail))


class Problems(list[Problem]):
    """As a `with` block it notes a refusal, each cause once, and lets the work go on."""

    def note(self, problems: Iterable[Problem]) -> None:
        for problem in problems:
            if not any((problem.field, str(problem.text)) == (old.field, str(old.text)) for old in self):
                self.append(problem)

    def __enter__(self) -> None:
        pass

    def __exit__(self, _kind: object, error: BaseException | None, _trace: object) -> bool:
        if isinstance(error, Refused):
            self.note(error.problems)
            return True
        return False


class Invalid(ValueError):
    """One value is wrong. Whoever knows its place turns this into a `Problem`."""

    def __init__(self, text: Text) -> None:
        super().__init__(text)
        self.text = text


def parsed(field: str, parse: Callable[[V], T], value: V) -> T:
    """One value, or a refusal that names its field."""
    try:
        return parse(value)
    except Invalid as error:
        raise refusal(field, error.text) from None


def with_nearest(text: Text, wrong: str, known: Iterable[str], cutoff: float = 0.5) -> Text:
    """Add a "did you mean" where one of `known` is close to `wrong`."""
    from difflib import get_close_matches

    nearest = get_close_matches(wrong[:60], list(known), 1, cutoff)
    return Joined(text, Msg("Did you mean “{name}”?", name=nearest[0])) if nearest else text


def excerpt(value: object) -> str:
    """What the user gave, short and printable enough to quote in a message."""
    text = "…" if isinstance(value, dict | list) or (isinstance(value, int) and abs(value) > 10**40) else str(value)
    return "".join(letter if letter.isprintable() else " " for letter in text[:40]) + "…" * (len(text) > 40)
