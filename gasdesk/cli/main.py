"""Runs a command, and turns every way that it can end into an exit status."""

import gc
import os
import re
import sys
from collections.abc import Sequence
from contextlib import closing
from importlib import import_module

from gasdesk.base import jsontext
from gasdesk.base.problems import Refused, refusal
from gasdesk.base.words import NBSP, set_language, system_language
from gasdesk.cli import streams
from gasdesk.cli.parser import parse
from gasdesk.cli.status import DONE, FAILED, INTERRUPTED, REFUSED


def _report(refused: Refused, as_json: bool) -> None:
    if as_json:
        print(jsontext.dumps({"errors": refused.errors}))
    else:
        for problem in refused.problems:
            self_placed = problem.key in ("row", "file", "columns", "database")
            print(str(problem.text if self_placed else problem).replace(NBSP, " "), file=sys.stderr)


def _run(arguments: list[str]) -> int:
    options = parse(arguments)
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "__all__")  # looking for them is slow, and some use the network
    gc.set_threshold(500_000)  # the default spends a tenth of start-up looking for garbage that is not there
    from gasdesk.services.workspace import Workspace

    module, function = options.run.split(":")
    with closing(Workspace()) as workspace:
        status: int | None = getattr(import_module(f"gasdesk.cli.{module}"), function)(workspace, options)
    if sys.stdout:
        sys.stdout.flush()
    return status or DONE


def main(argv: Sequence[str] | None = None) -> int:
    arguments = list(sys.argv[1:] if argv is None else argv)
    streams.set_encodings(as_json="--json" in arguments or "schema" in arguments[:1])
    # The help is translated as the parser is built, so the language is needed before it.
    asked = re.findall(r"(?:^|\0)--lang[=\0](pl|en)(?=\0|$)", "\0".join(arguments))
    set_language(asked[-1] if asked else system_language())
    try:
        return _run(arguments)
    except Refused as refused:
        _report(refused, "--json" in arguments)
        return REFUSED
    except KeyboardInterrupt:
        return INTERRUPTED
    except Exception as error:
        if streams.is_closed_pipe(error):
            streams.discard_output()
            return DONE
        from gasdesk.base.paths import default_home
        from gasdesk.store.log import log_failure

        _report(refusal("", log_failure(default_home(), error)), "--json" in arguments)
        return FAILED
