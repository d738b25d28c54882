# PyInstaller's recipe, for Linux, Windows and macOS. Run it through packaging/desktop.py, which draws the icon.
# It is a folder build: a single file unpacks itself at every start.
import re
import sys
from pathlib import Path

from PyInstaller.utils.hooks import collect_submodules

from gasdesk import __version__
from gasdesk.report.fonts import BOLD, REGULAR, font_file

# What the libraries could load, and gasdesk never does: the network, OpenGL, other languages and rare pictures.
# Python's ssl stays, since python-stdnum imports it.
UNUSED_MODULES = ["tkinter", "numpy", "setuptools", "readline", "pytest", "mypy", "hypothesis", "babel", "rich"]
UNUSED_MODULES += ["PySide6.QtNetwork", "PIL._avif", "PIL._imagingft", "PIL._imagingtk"]
UNUSED_FILES = re.compile(
    r"opengl32sw|qdirect2d|Qt6(Network|Pdf|Qml|Quick|VirtualKeyboard)"
    r"|plugins/(tls|networkinformation|generic)/|virtualkeyboardplugin|platforms/(lib)?qvnc"
    r"|imageformats/(lib)?q(gif|icns|pdf|tga|tiff|wbmp|webp)"
    r"|translations/(?!qtbase_pl)"
)

root = Path(SPECPATH).parent
icon = None if sys.platform == "linux" else str(root / "build" / ("gasdesk.ico" if sys.platform == "win32" else "gasdesk.png"))
# Commands are imported by name, on first use.
modules = [".".join(path.relative_to(root).with_suffix("").parts) for path in (root / "gasdesk").rglob("[!_]*.py")]
modules += collect_submodules("reportlab.graphics.barcode")  # which imports its own by name too
modules += collect_submodules("holidays.countries")  # and so does this

analysis = Analysis(
    [str(root / "packaging" / "launcher.py")],
    pathex=[str(root)],
    datas=[
        *((str(root / folder), f"gasdesk/_data/{folder}") for folder in ("resources", "tariffs", "docs")),
        *((font_file(name), "font_source_sans_pro/files") for name in (REGULAR, BOLD)),
    ],
    hiddenimports=[*modules, "font_source_sans_pro", "tzdata", "PySide6.QtSvg"],
    excludes=UNUSED_MODULES,
)
analysis.binaries = [entry for entry in analysis.binaries if not UNUSED_FILES.search(Path(entry[0]).as_posix())]
analysis.datas = [entry for entry in analysis.datas if not UNUSED_FILES.search(Path(entry[0]).as_posix())]
archive = PYZ(analysis.pure)


def program(name, console):
    return EXE(archive, analysis.scripts, exclude_binaries=True, name=name, console=console, icon=icon)


# Windows and macOS need a program without a console for the window, and one with it for the commands.
programs = [program("gasdesk", True)]
if sys.platform != "linux":
    programs.append(program("gasdesk-window", False))
folder = COLLECT(*programs, analysis.binaries, analysis.datas, name="gasdesk")
if sys.platform == "darwin":
    # Never run on a Mac. Left to itself, a bundle starts its first program, and with a console it has no Dock icon.
    window = {"CFBundleExecutable": "gasdesk-window", "LSBackgroundOnly": False, "NSHighResolutionCapable": True}
    BUNDLE(folder, name="gasdesk.app", icon=icon, version=__version__, info_plist=window)
