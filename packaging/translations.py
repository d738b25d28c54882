"""Keeps the Polish catalogue in step with the source.

Run it after changing a message: it adds new ones to the .po file, drops unused ones, lists those still to
translate, and compiles the .mo file that the program reads.
"""

import ast
import sys
from io import BytesIO
from pathlib import Path

from babel.messages.catalog import Catalog
from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po, write_po

ROOT = Path(__file__).resolve().parent.parent
PO_FILE = ROOT / "resources" / "locale" / "pl" / "LC_MESSAGES" / "gasdesk.po"
MO_FILE = PO_FILE.with_suffix(".mo")

Key = str | tuple[str, ...]


def used_messages() -> list[Key]:
    """Every literal given to `Msg`, `tr` or `Plural`, those inside f-strings too."""
    found: dict[Key, None] = {}
    for path in sorted((ROOT / "gasdesk").rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if (
                isinstance(node, ast.Call)
                and isinstance(node.func, ast.Name)
                and node.func.id in ("Msg", "tr", "Plural")
            ):
                texts = tuple(str(argument.value) for argument in node.args if isinstance(argument, ast.Constant))
                if texts:
                    found[texts if node.func.id == "Plural" else texts[0]] = None
    return list(found)


def read_catalogue() -> Catalog:
    with PO_FILE.open("rb") as file:
        return read_po(file, locale="pl")


def compiled(catalogue: Catalog) -> bytes:
    output = BytesIO()
    write_mo(output, catalogue)
    return output.getvalue()


def main() -> int:
    catalogue, used = read_catalogue(), used_messages()
    for message in list(catalogue):
        if message.id and message.id not in used:
            del catalogue[message.id]
    for key in used:
        if key not in catalogue:
            catalogue.add(key)
    missing = [message.id for message in catalogue if message.id and not (message.string and all(message.string))]
    for message in catalogue:
        message.flags.clear()
    with PO_FILE.open("wb") as file:
        write_po(file, catalogue, width=120, no_location=True)
    MO_FILE.write_bytes(compiled(read_catalogue()))
    for lacking in missing:
        print(f"To translate: {lacking}")
    return int(bool(missing))


if __name__ == "__main__":
    sys.exit(main())
