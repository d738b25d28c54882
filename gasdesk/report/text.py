"""A document as text for a terminal."""

from textwrap import wrap

from gasdesk.base.words import NBSP
from gasdesk.report.document import Codes, Document, Facts, Notes, Table, Total

WIDTH = 100


def _wrapped(text: str, first: str, rest: str) -> list[str]:
    return wrap(text, WIDTH, initial_indent=first, subsequent_indent=rest, break_on_hyphens=False)


def table_lines(table: Table) -> list[str]:
    grid = [table.headers, *(row.cells for row in table.rows)]
    widths = [max(map(len, column)) for column in zip(*grid, strict=True)]

    def line(cells: list[str]) -> str:
        columns = zip(cells, widths, table.aligns, strict=True)
        return "  ".join(
            cell.rjust(size) if align == "r" else cell.ljust(size) for cell, size, align in columns
        ).rstrip()

    lines = [line(table.headers), "  ".join("-" * size for size in widths)]
    for row in table.rows:
        lines += [line(row.cells), *_wrapped(row.note, "    ", "    ")]
    return lines


def as_text(document: Document) -> str:
    parts = [list(filter(None, [document.title, document.subtitle]))]
    for block in document.blocks:
        if isinstance(block, Total):
            parts.append([f"{block.label}: {block.value}", *_wrapped(block.note, "", "")])
            continue
        if isinstance(block, Facts):
            size = max((len(label) for label, _ in block.pairs), default=0) + 2
            lines = [
                line for label, text in block.pairs for line in _wrapped(text, f"{label}:".ljust(size), " " * size)
            ]
        elif isinstance(block, Table):
            lines = table_lines(block)
        elif isinstance(block, Notes):
            lines = [
                line for item in block.items for line in _wrapped(item, "! " if block.tone == "warning" else "- ", "  ")
            ]
        elif isinstance(block, Codes):
            lines = [f"{item.label}  {item.value}" for item in block.items]
        else:
            continue  # a chart repeats what a table says
        parts.append([block.title, *lines] if block.title else lines)
    return "\n\n".join("\n".join(part) for part in parts if part).replace(NBSP, " ")
