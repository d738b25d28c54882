"""The log of unexpected errors. It stays on this computer."""

import os
import platform
import traceback
from datetime import datetime
from pathlib import Path

from gasdesk import __version__
from gasdesk.base.files import MEGABYTE, private_folder
from gasdesk.base.problems import Refused
from gasdesk.base.words import Msg
from gasdesk.store.file_names import LOG


def log_failure(home: Path, error: BaseException) -> Msg:
    """Gives what to tell the user."""
    path = home / LOG
    heading = f"{datetime.now():%Y-%m-%d %H:%M:%S} gasdesk {__version__} Python {platform.python_version()}"
    try:
        private_folder(home)
        mode = "w" if path.exists() and path.stat().st_size > MEGABYTE else "a"
        with open(
            path, mode, encoding="utf-8", errors="replace", opener=lambda name, flags: os.open(name, flags, 0o600)
        ) as file:
            file.write(f"{heading}\n{''.join(traceback.format_exception(error))}\n")
    except (OSError, Refused):
        return Msg("Something went wrong in gasdesk itself ({kind}). Nothing was lost.", kind=type(error).__name__)
    return Msg("Something went wrong in gasdesk itself. Nothing was lost. The details are in {path}.", path=str(path))
