"""What the commands share: reading a request, and showing a result."""

import sys
from argparse import Namespace
from pathlib import Path

from gasdesk.base import jsontext
from gasdesk.base.files import LARGEST_DOCUMENT, decode, keep_input, too_large, write_bytes
from gasdesk.base.jsontext import JsonMapping
from gasdesk.base.words import NBSP, Joined, Text, tr
from gasdesk.report.document import Document
from gasdesk.report.text import as_text
from gasdesk.services.calculation import read_request
from gasdesk.services.printing import pdf_of
from gasdesk.services.workspace import Workspace


def standard_input() -> str:
    data = sys.stdin.buffer.read(LARGEST_DOCUMENT + 1)
    if len(data) > LARGEST_DOCUMENT:
        raise too_large("stdin", LARGEST_DOCUMENT)
    return decode(data, "stdin")


def request_data(name: str) -> object:
    return jsontext.loads(standard_input(), "request") if name == "-" else read_request(Path(name))


def warn(text: Text) -> None:
    print(str(text).replace(NBSP, " "), file=sys.stderr)


def warn_of_broken_tariffs(workspace: Workspace) -> None:
    for problem in workspace.catalog.problems:
        warn(tr("A tariff file is left out. {problem}", problem=str(problem)))


def say(options: Namespace, data: object, shown: Document | str) -> None:
    if options.json:
        print(jsontext.dumps(data))
    else:
        print(shown.replace(NBSP, " ") if isinstance(shown, str) else as_text(shown))


def say_with_marks(options: Namespace, data: JsonMapping, text: str, marked: JsonMapping) -> None:
    """For a change that may have made saved bills stale. `marked` is what `counting_marks` gave."""
    from gasdesk.report.account import marked_text

    say(options, {**data, **marked}, str(Joined(text, marked_text(marked["marked"], marked["difference"]))))


def say_written(options: Namespace, path: Path) -> None:
    say(options, {"file": str(path)}, tr("Saved: {path}", path=str(path)))


def deliver(workspace: Workspace, options: Namespace, data: object, document: Document) -> None:
    """As JSON or text, and as a PDF if one is asked for."""
    if options.pdf:
        if options.request:
            keep_input(Path(options.request), options.pdf)
        write_bytes(options.pdf, pdf_of(workspace, document))
    say(options, data, tr("Saved: {path}", path=str(options.pdf)) if options.pdf else document)
