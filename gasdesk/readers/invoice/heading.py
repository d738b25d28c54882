"""What an invoice says once: its number, seller, period, groups, place and use."""

import re
from collections.abc import Iterator, Sequence

from gasdesk.base.words import fold
from gasdesk.readers.invoice import labels
from gasdesk.readers.invoice.charges import FACTORS
from gasdesk.readers.invoice.found import Found, group_in
from gasdesk.readers.invoice.row import Row
from gasdesk.readers.invoice.totals import amount_after
from gasdesk.readers.invoice.wrapping import row_of
from gasdesk.readers.page_text import Cell

LINES_UNDER = 3
"""How far below its label a value may stand."""


class Heading:
    def __init__(self, lines: Sequence[Sequence[Cell]], rows: Sequence[Row]) -> None:
        self._lines, self._rows = lines, rows

    def _after(self, label: str) -> Iterator[tuple[Row, int]]:
        """Where a label's value may begin: after it on its line, or else in the cells under it."""
        labelled = [(index, found) for index, row in enumerate(self._rows) if (found := row.has(label))]
        yield from ((self._rows[index], found.end()) for index, found in labelled)
        for index, found in labelled:
            cell = self._lines[index][self._rows[index].text.count("\t", 0, found.start())]
            for line in self._lines[index + 1 : index + 1 + LINES_UNDER]:
                if under := [other for other in line if other.left < cell.right and cell.left < other.right]:
                    yield row_of(under), 0

    def _texts(self, label: str, pattern: str) -> Iterator[tuple[Row, re.Match[str]]]:
        for row, start in self._after(label):
            if found := re.compile(pattern).match(row.text, start):
                yield row, found

    def read(self, found: Found, sellers: Sequence[str]) -> None:
        for row, text in self._texts("number", r"[\s:.]*(?!\d\d\.\d\d\.\d{4})((?:[A-Z]{1,4} )?[^\s:]*\d\S*)"):
            found.put("number", text[1].rstrip(",;"), row.passage.marks(*text.span(1)))
        for row, start in self._after("issued"):
            for day in row.dates(start)[:1]:
                found.put("issued", *day)
        for row, start in self._after("period"):
            if len(days := row.dates(start)) > 1 and not row.is_aside:
                found.put("from", *days[0])
                found.put("to", *days[1])
        for row, figure in amount_after([row for row in self._rows if not row.has("other_period")], "due"):
            found.put("due", figure.value, row.marks(figure))
        self._day_to_pay(found)
        self._customer(found)
        self._seller(found, sellers)
        self._use(found)
        for row, text in self._places():
            found.put("point", text[1].strip(), row.passage.marks(*text.span(1)))

    def _day_to_pay(self, found: Found) -> None:
        """The date follows its label, or stands under it. PGNiG prints it first: "04.02.2027 Termin płatności:"."""
        for row in self._rows:
            label = row.has("pay_by")
            if label and not row.is_aside:
                for day in row.dates(label.end())[:1] or row.dates()[-1:]:
                    found.put("pay_by", *day)
        for row, start in self._after("pay_by"):
            for day in row.dates(start)[:1]:
                found.put("pay_by", *day)

    def _customer(self, found: Found) -> None:
        """These go only on a letter of complaint, whose writer sees them first."""
        for row, text in self._texts("buyer", r"\s*:\s*([^\t,:\d]{3,100})(?=$|[\t,])"):
            found.put("customer", text[1].strip(), row.passage.marks(*text.span(1)))
        for row, text in self._texts("customer_number", r"[\s:.]*(\d[\w/-]{2,40})"):
            found.put("customer_number", text[1], row.passage.marks(*text.span(1)))

    def groups(self, found: Found) -> None:
        """For those that no charge names."""
        for row, start in self._after("operator_group"):
            found.put("operator_group", *group_in(row, start))
        for row, start in self._after("group"):
            if not ((theirs := row.has("operator_group")) and theirs.start() < start <= theirs.end()):
                found.put("group", *group_in(row, start))
        for row, start in self._after("area"):
            code = re.compile(rf"\W*({'|'.join(labels.area_codes())})\b").match(row.text, start)
            area = code[1] if code else labels.area_named(row.folded[start : start + 40])
            found.put("area", area, row.passage.marks(start, start + 20))

    def _places(self) -> Iterator[tuple[Row, re.Match[str]]]:
        for row, text in self._texts("point", r"(?: gazu)?[\s:(]*(?:nr )?([^\t()]*\d[^\t()]*)"):
            if not any(map(row.has, ("not_point", "meter"))) and not row.amounts:
                yield row, text

    def several_points(self) -> bool:
        named = {text[1].strip() for row, text in self._places() if row.has("point")}
        labelled = {found[0].lower() for row, _ in self._places() if (found := row.has("point"))}
        return len(named) > len(labelled)

    def _seller(self, found: Found, sellers: Sequence[str]) -> None:
        """By its label; else the first company that is not the buyer; else a seller that we know."""
        for row, text in self._texts("seller", r"(?:^|\s*:\s*|\t)([^\t,:]{3,})"):
            name = row.folded[text.start(1) : text.end(1)]
            if not labels.find("buyer", name):
                form = labels.find("company", name)
                end = text.start(1) + form.end() if form else text.end(1)
                found.put("seller", row.text[text.start(1) : end].strip(), row.passage.marks(text.start(1), end))
        buyers = {row.text[start:].strip(" :\t").split("\t")[0] for row, start in self._after("buyer")}
        cells = [row_of([cell]) for line in self._lines for cell in line if cell.text not in buyers]
        cells = [cell for cell in cells if not cell.has("buyer")]
        for cell in cells:
            if form := cell.has("company"):
                start = cell.text.rfind(":", 0, form.start()) + 1
                found.put("seller", cell.text[start : form.end()].strip(), cell.passage.marks(start, form.end()))
        names = "|".join(re.escape(fold(name)) for name in sorted(sellers, key=len, reverse=True) if len(name) > 3)
        for cell in cells if names else ():
            if named := re.search(rf"\b(?:{names})\b", cell.folded, re.IGNORECASE):
                found.put("seller", cell.text[named.start() : named.end()], cell.passage.marks(*named.span()))

    def _use(self, found: Found) -> None:
        for row, start in self._after("factor"):
            for figure in row.figures:
                if row.start_of(figure) >= start and figure.decimals >= 3 and FACTORS[0] <= figure.value <= FACTORS[1]:
                    found.put("factor", figure.value, row.marks(figure))
        for row in self._rows:
            for figure in row.figures:
                if figure.unit == "factor" and FACTORS[0] <= figure.value <= FACTORS[1]:
                    found.put("factor", figure.value, row.marks(figure))
            if row.has("use") and not row.is_aside:
                for figure in row.widest([figure for figure in row.figures if figure.unit in ("m3", "kwh")]):
                    found.put(str(figure.unit), figure.value, row.marks(figure))
