"""Packs a Windows build in dist/gasdesk into one installer. It needs NSIS 3, and runs on any system that has it."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
NO_NSIS = """\
The folder and its archive are in dist, but the installer needs NSIS 3. Install it with "winget install NSIS.NSIS",
or on Debian with "apt-get install nsis". Then run packaging/installer.py."""


def version() -> str:
    """Read it from the source, since this Python need not have gasdesk installed."""
    source = (ROOT / "gasdesk" / "__init__.py").read_text(encoding="utf-8")
    return str(re.findall(r'__version__ = "(.+)"', source)[0])


def compiler() -> str | None:
    """NSIS does not add itself to the path on Windows."""
    usual_places = (Path(os.environ.get(name, ""), "NSIS") for name in ("PROGRAMFILES(X86)", "PROGRAMFILES"))
    return shutil.which("makensis") or shutil.which("makensis", path=os.pathsep.join(map(str, usual_places)))


def main() -> None:
    """NSIS gets relative paths, so that the letters in the checkout's own path cannot matter."""
    if not (ROOT / "dist" / "gasdesk" / "gasdesk-window.exe").is_file():
        sys.exit("There is no Windows build in dist. On Windows, run: py packaging/start.py desktop")
    makensis = compiler()
    if makensis is None:
        sys.exit(NO_NSIS)
    setup = f"dist/gasdesk-{version()}-setup.exe"
    values = {"VERSION": version(), "FOLDER": Path("dist/gasdesk"), "ICON": Path("build/gasdesk.ico"), "SETUP": setup}
    defined = [f"-D{name}={value}" for name, value in values.items()]
    options = ["-V2", "-NOCD", "-INPUTCHARSET", "UTF8", *defined]
    subprocess.run([makensis, *options, "packaging/windows/installer.nsi"], cwd=ROOT, check=True)
    print(setup)


if __name__ == "__main__":
    main()
