"""Sets gasdesk up in .venv and runs it. It needs only Python 3.11 or later.

python3 packaging/start.py              open the window; other arguments go to gasdesk
python3 packaging/start.py test         run the tests; other arguments go to pytest
python3 packaging/start.py lint         ruff, mypy for the three systems, and import-linter
python3 packaging/start.py benchmark    measure the speed
python3 packaging/start.py desktop      build what needs no Python: a folder, an archive, and on Windows an installer
"""

from __future__ import annotations

import ctypes
import hashlib
import os
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
VENV = ROOT / ".venv"
BIN = VENV / ("Scripts" if os.name == "nt" else "bin")
PYTHON = str(BIN / ("python.exe" if os.name == "nt" else "python"))

# Each library that Qt loads, with its Debian package.
OFFSCREEN = {
    "libEGL.so.1": "libegl1",
    "libGL.so.1": "libgl1",
    "libX11.so.6": "libx11-6",
    "libbrotlidec.so.1": "libbrotli1",
    "libdbus-1.so.3": "libdbus-1-3",
    "libfontconfig.so.1": "libfontconfig1",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libgssapi_krb5.so.2": "libgssapi-krb5-2",
    "libxkbcommon.so.0": "libxkbcommon0",
}
ON_SCREEN = {
    "libX11-xcb.so.1": "libx11-xcb1",
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
    **{
        f"libxcb-{name}.so.{version}": f"libxcb-{name}{version}"
        for name, version in (
            *(("cursor", 0), ("icccm", 4), ("image", 0), ("keysyms", 1), ("randr", 0), ("render", 0)),
            *(("render-util", 0), ("shape", 0), ("shm", 0), ("sync", 1), ("util", 1), ("xfixes", 0), ("xkb", 1)),
        )
    },
}
MYPY = [f"mypy --platform {name} --cache-dir .mypy_cache/{name}" for name in ("linux", "win32", "darwin")]
# The extra that a task needs, and its commands.
TASKS = {
    "test": ("test", [[PYTHON, "-m", "pytest"]]),
    "lint": (
        "test,lint",
        [[PYTHON, "-m", *tool.split()] for tool in ("ruff check", "ruff format --check", *MYPY)]
        + [[str(BIN / "lint-imports")]],
    ),
    "benchmark": ("benchmark", [[PYTHON, "packaging/benchmark"]]),
    "desktop": ("desktop", [[PYTHON, "packaging/desktop.py"]]),
}


def loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def install_command(missing: dict[str, str]) -> str | None:
    if shutil.which("apt-get"):
        return f"apt-get install -y --no-install-recommends {' '.join(missing.values())}"
    manager = next(filter(shutil.which, ("dnf", "zypper")), None)
    return manager and f"{manager} install -y " + " ".join(f"'{library}()(64bit)'" for library in missing)


def ensure_libraries(needed: dict[str, str]) -> None:
    """Root gets every library, so that the window opens later too. Others are told of those needed now."""
    if sys.platform != "linux":
        return
    root = os.geteuid() == 0
    missing = {name: package for name, package in (OFFSCREEN | ON_SCREEN).items() if not loads(name)}
    if not missing or not (root or set(missing) & set(needed)):
        return
    command = install_command(missing)
    if command and root:
        update = "apt-get update -qq; " * command.startswith("apt-get")
        subprocess.run(update + command, shell=True, env=os.environ | {"DEBIAN_FRONTEND": "noninteractive"})
        if all(map(loads, needed)):
            return
    mend = f"Run:\n\n    sudo {command}" if command else f"Install the packages with: {', '.join(missing)}"
    sys.exit(f"The window needs system libraries that are missing. {mend}\n\nThen start again.")


def point_at_checkout() -> None:
    """Give the checkout's place relative to .venv.

    pip writes it in UTF-8, and Python on Windows reads it in the system's code page, so "Łukasz" would stop Python.
    """
    for pointer in VENV.glob("[Ll]ib/**/site-packages/*gasdesk.pth"):
        pointer.write_text(os.path.relpath(ROOT, pointer.parent) + "\n", encoding="ascii")


def ensure_installed(extras: str) -> None:
    """It installs again only when pyproject.toml has changed, or the checkout has moved."""
    stamp = VENV / f"installed-{extras or 'base'}"
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    if stamp.exists() and stamp.read_text() == wanted and shutil.which(PYTHON):
        return
    print("Installing gasdesk in .venv. The first time, this takes a minute or two.", file=sys.stderr, flush=True)
    point_at_checkout()
    has_pip = shutil.which(PYTHON) and not subprocess.run([PYTHON, "-m", "pip", "-V"], capture_output=True).returncode
    if not has_pip and subprocess.run([sys.executable, "-m", "venv", str(VENV)]).returncode:
        sys.exit("Python cannot make a virtual environment. On Debian or Ubuntu: sudo apt-get install python3-venv")
    target = f".[{extras}]" if extras else "."
    if subprocess.run(
        [PYTHON, "-m", "pip", "install", "-q", "--disable-pip-version-check", "-e", target], cwd=ROOT
    ).returncode:
        sys.exit("The installation failed, as shown above. Check the internet connection and start again.")
    point_at_checkout()
    subprocess.run([PYTHON, "-m", "compileall", "-q", "gasdesk"], cwd=ROOT)  # as pip does for an ordinary install
    stamp.write_text(wanted)


def main(arguments: list[str]) -> int:
    if tuple(sys.version_info) < (3, 11):
        sys.exit("gasdesk needs Python 3.11 or later.")
    if not arguments or arguments[0] not in TASKS:
        opens_window = "gui" in arguments or len(arguments) == 2 * ("--lang" in arguments)
        ensure_libraries(OFFSCREEN | ON_SCREEN if opens_window else {})
        ensure_installed("")
        return subprocess.run([PYTHON, "-m", "gasdesk", *arguments]).returncode
    extras, commands = TASKS[arguments[0]]
    ensure_libraries({} if arguments[0] == "lint" else OFFSCREEN)
    ensure_installed(extras)
    return max(subprocess.run([*command, *arguments[1:]], cwd=ROOT).returncode for command in commands)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
