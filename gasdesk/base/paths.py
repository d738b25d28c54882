"""Where the shipped files and the user's files are."""

import os
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent.parent


def shipped(*parts: str) -> Path:
    """A path under `resources/` or `tariffs/`, in a checkout, a wheel or the desktop build."""
    installed = _PACKAGE / "_data"
    return (installed if installed.is_dir() else _PACKAGE.parent).joinpath(*parts)


def default_home() -> Path:
    """The folder of everything the user stores. It need not exist yet."""
    if chosen := os.environ.get("GASDESK_HOME"):
        return Path(chosen).expanduser()
    from platformdirs import user_data_path

    return user_data_path("gasdesk", appauthor=False)
