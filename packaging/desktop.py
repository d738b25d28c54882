"""Builds dist/gasdesk, a folder that runs without Python, an archive of it, and on Windows the installer."""

import ast
import os
import platform
import re
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Iterator
from importlib import metadata
from pathlib import Path
from tempfile import TemporaryDirectory

import installer
from PIL import Image

from gasdesk import __version__
from gasdesk.report.fonts import REGULAR, font_file

ROOT = Path(__file__).resolve().parent.parent
BUILD, DIST = ROOT / "build", ROOT / "dist"
FOLDER = DIST / "gasdesk"
QT_NOTICE = """\
Qt and PySide6 are used under the GNU LGPL, version 3 (https://www.gnu.org/licenses/lgpl-3.0.html). They are separate
libraries in the _internal folder, and you may replace them with your own builds. Their source is at
https://download.qt.io, and the notices of the code inside Qt at https://doc.qt.io/qt-6/licenses-used-in-qt.html.
"""


def draw_icon() -> None:
    from PySide6.QtGui import QImage, QPainter
    from PySide6.QtSvg import QSvgRenderer

    image = QImage(512, 512, QImage.Format.Format_ARGB32)
    image.fill(0)
    with QPainter(image) as painter:
        QSvgRenderer(str(ROOT / "resources" / "icons" / "gasdesk.svg")).render(painter)
    BUILD.mkdir(exist_ok=True)
    image.save(str(BUILD / "gasdesk.png"))
    with Image.open(BUILD / "gasdesk.png") as picture:
        picture.save(BUILD / "gasdesk.ico")


def dependencies(name: str, found: dict[str, metadata.Distribution]) -> dict[str, metadata.Distribution]:
    for requirement in metadata.requires(name) or ():
        if "extra ==" not in requirement:
            try:
                package = metadata.distribution(re.split(r"[^\w.-]", requirement)[0])
            except metadata.PackageNotFoundError:
                continue  # needed on another system only
            if found.setdefault(package.name, package) is package:
                dependencies(package.name, found)
    return found


def system_notices() -> Iterator[Path]:
    """On Debian and its kin: the copyright files of the system libraries that PyInstaller took along."""
    if shutil.which("dpkg"):
        entries = ast.literal_eval((BUILD / "gasdesk" / "COLLECT-00.toc").read_text(encoding="utf-8"))[0]
        names = [f"*/{Path(source).name}" for _, source, _ in entries if source.startswith(("/lib", "/usr/lib"))]
        owners = subprocess.run(["dpkg", "-S", *names], capture_output=True, text=True).stdout
        for package in sorted(set(re.findall(r"^[\w.+-]+", owners, re.MULTILINE))):
            yield Path("/usr/share/doc", package, "copyright")
        yield from (Path("/usr/share/common-licenses", name) for name in ("LGPL-3", "GPL-3", "LGPL-2.1", "Apache-2.0"))


def write_notices() -> None:
    def text_of(path: Path) -> str:
        return path.read_text(encoding="utf-8", errors="replace") if path.is_file() else ""

    parts = [("Qt", QT_NOTICE)]
    for name, package in sorted(dependencies("gasdesk", {}).items()):
        files = [file for file in package.files or () if re.search("licen[cs]e|copying|notice", file.name, re.I)]
        licence = [text for key in ("License-Expression", "License") for text in package.metadata.get_all(key, [])]
        texts = [text_of(Path(str(file.locate()))) for file in files if file.suffix not in (".py", ".pyc")]
        parts.append((f"{name} {package.version}", "\n".join([*licence, *texts])))
    parts.append(("Source Sans Pro", text_of(Path(font_file(REGULAR)).with_name("LICENSE.txt"))))
    python = (Path(sysconfig.get_path("stdlib"), "LICENSE.txt"), Path(sys.base_prefix, "LICENSE.txt"))
    parts.append((f"Python {platform.python_version()}", next(filter(None, map(text_of, python)), "PSF License")))
    parts += [(path.parent.name if path.name == "copyright" else path.name, text_of(path)) for path in system_notices()]
    notices = "\n\n".join(f"{'=' * 80}\n{title}\n{'=' * 80}\n{text}" for title, text in parts)
    (FOLDER / "THIRD-PARTY-LICENCES.txt").write_text(notices, encoding="utf-8")


def try_the_build() -> None:
    """Run commands that load the libraries, so that a module left out stops the build and not a user."""
    examples = ROOT / "resources" / "examples"
    with TemporaryDirectory() as folder:
        commands: list[list[str | Path]] = [
            ["firm", "tax_id=1234563218", "account=04" + "0" * 24],
            ["bill", examples / "invoice.json", "--pdf", "bill.pdf"],
            ["invoice", ROOT / "tests" / "data" / "invoices" / "table-chromium.pdf", "--json"],
            ["close", "2026-01", "--out", "closing.xlsx"],
            ["gui", "--screenshot", "window.png"],
        ]
        for command in commands:
            environment = os.environ | {"GASDESK_HOME": folder}
            done = subprocess.run([FOLDER / "gasdesk", *command], cwd=folder, env=environment, capture_output=True)
            if done.returncode > 1:
                log = Path(folder, "errors.log")
                cause = log.read_bytes() if log.exists() else done.stderr
                sys.exit(f"The build fails at “gasdesk {command[0]}”:\n{cause.decode(errors='replace')}")


def write_archive() -> Path:
    """On a Mac it holds the application, which has all of the folder inside it."""
    packed = FOLDER
    if sys.platform == "darwin":
        packed = DIST / "gasdesk.app"
        shutil.copy(FOLDER / "THIRD-PARTY-LICENCES.txt", packed / "Contents" / "Resources")
    name = f"gasdesk-{__version__}-{platform.system()}-{platform.machine()}".lower()
    kind = "zip" if sys.platform == "win32" else "gztar"
    return Path(shutil.make_archive(str(DIST / name), kind, DIST, packed.name))


def main() -> None:
    draw_icon()
    places = ["--distpath", str(DIST), "--workpath", str(BUILD), "--log-level", "WARN"]
    subprocess.run(
        [sys.executable, "-m", "PyInstaller", "-y", *places, ROOT / "packaging" / "gasdesk.spec"], check=True
    )
    try_the_build()
    write_notices()
    shutil.copy(BUILD / "gasdesk.png", FOLDER)
    if sys.platform == "linux":
        shutil.copytree(ROOT / "packaging" / "linux", FOLDER, dirs_exist_ok=True)
    print(write_archive().relative_to(ROOT))
    if sys.platform == "win32":
        installer.main()


if __name__ == "__main__":
    main()
