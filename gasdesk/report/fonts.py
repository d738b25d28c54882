"""The typeface of the window and the PDF. reportlab's own fonts lack most Polish letters."""

from importlib.util import find_spec
from pathlib import Path

FAMILY = "Source Sans Pro"
REGULAR, BOLD = "SourceSansPro-Regular", "SourceSansPro-Semibold"


def font_file(name: str) -> str:
    spec = find_spec("font_source_sans_pro")
    if spec is None or spec.origin is None:
        raise ModuleNotFoundError("font_source_sans_pro")
    return str(Path(spec.origin).parent / "files" / f"{name}.ttf")
