"""Where the shipped files and the user's files are."""

import os
import sys
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent.parent


def shipped(*parts: str) -> Path:
    """A path under `resources/`, `tariffs/` or `docs/`, in a checkout, a wheel or the desktop build."""
    installed = _PACKAGE / "_data"
    return (installed if installed.is_dir() else _PACKAGE.parent).joinpath(*parts)


def default_home() -> Path:
    """The folder of everything the user stores. It need not exist yet."""
    if chosen := os.environ.get("GASDESK_HOME"):
        return Path(chosen).expanduser()
    from platformdirs import user_data_path

    usual = user_data_path("gasdesk", appauthor=False)
    return safe_from_store_python(usual, Path.home() / "gasdesk-data") if sys.platform == "win32" else usual


def safe_from_store_python(usual: Path, safe: Path) -> Path:
    """Python from the Microsoft Store keeps the usual folder inside its own, and uninstalling it deletes that.

    So under it the data is copied once to the safe folder. From then on, every gasdesk of this user works there.
    """
    is_from_the_store = "windowsapps" in sys.base_prefix.lower()
    if is_from_the_store and usual.is_dir() and not safe.exists():
        import shutil

        unfinished = safe.with_suffix(".part")
        try:
            shutil.copytree(usual, unfinished, dirs_exist_ok=True)
            unfinished.rename(safe)
        except OSError:
            return usual
    return safe if is_from_the_store or safe.exists() else usual
