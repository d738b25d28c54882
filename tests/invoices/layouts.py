"""Seeded ways to print an invoice of `made_up.py`: its parts, labels, units and columns, as a PDF or as pasted text."""

from decimal import Decimal
from io import BytesIO
from xml.sax.saxutils import escape

from reportlab.lib.pagesizes import A4, landscape
from reportlab.lib.styles import ParagraphStyle
from reportlab.platypus import Paragraph, SimpleDocTemplate, Spacer, Table

from gasdesk.report.fonts import REGULAR
from gasdesk.report.pdf_canvas import register_fonts
from tests.invoices.made_up import DAY
from tests.invoices.papers import NAMES, half_up, polish

HEADERS = {
    "row": ["Lp."],
    "name": ["Nazwa", "Opis", "Nazwa towaru lub usługi", "Rodzaj opłaty"],
    "from": ["Od", "Data od"],
    "to": ["Do", "Data do"],
    "m3": ["Zużycie [m³]", "Zużycie m3"],
    "factor": ["Wsp. konw.", "Współczynnik konwersji"],
    "opening": ["Wskazanie od"],
    "closing": ["Wskazanie do"],
    "quantity": ["Ilość", "Liczba jednostek"],
    "unit": ["j.m.", "Miara", "Jednostka"],
    "net price": ["Cena netto", "Cena jedn. netto [zł]", "Stawka netto"],
    "gross price": ["Cena brutto", "Cena jedn. brutto"],
    "rate": ["VAT [%]", "Stawka VAT", "Stawka podatku"],
    "net": ["Wartość netto", "Należność netto (zł)", "Netto"],
    "vat": ["Kwota VAT", "Podatek VAT"],
    "gross": ["Wartość brutto", "Wartość sprzedaży brutto", "Brutto"],
}


class Layout:
    """A block is a line of text, or a table as a list of rows whose first is its header."""

    def __init__(self, invoice, dice):
        self.invoice, self.dice = invoice, dice
        self.thousands = dice.choice((" ", " ", "", ".", "\u00a0"))
        self.date_format = dice.choice(("%d.%m.%Y", "%d.%m.%Y", "%Y-%m-%d", "%d/%m/%Y"))
        self.names = dice.randrange(12)
        self.prices_are = "gross" if dice.random() < 0.15 else "net"
        self.month = dice.choice(("mc", "m-c", "szt", "zł/mc", "mies."))
        self.price_unit = dice.choice(("", "", "", "zł/kWh", "gr/kWh", "zł/MWh"))
        self.quantity_places = dice.choice(("1", "1", "0.01", "0.0001"))
        self.percent = dice.choice(("{}", "{}%", "{}%", "{},00"))
        ways = ["labels", "table", "reversed table", "one a row"]
        is_plain = len(invoice.meters) == 1 and sum(each.kind == "fuel" for each in invoice.lines) == 1
        self.readings = dice.choice(ways + ["lines"] * is_plain) if invoice.meters else None
        self.columns = self._columns()
        self.header = [dice.choice(HEADERS[column]) for column in self.columns]
        self.blocks = [*self._heading(), *self._summary()]
        parts = [self._readings(), [*self._charges(), *self._totals()]]
        self.blocks += [block for part in parts[:: dice.choice((1, -1))] for block in part]
        self.blocks += [*self._to_pay(), *self._schedule(), *self._comparison()]

    def day(self, day):
        return day.strftime(self.date_format)

    def span(self, first, last):
        return f"{self.day(first)} - {self.day(last)}"

    def figure(self, value):
        return polish(value, self.thousands)

    def sums(self, lines):
        net, vat = sum(each.net for each in lines), half_up(sum(each.net * each.vat for each in lines) / 100)
        return [self.figure(amount) for amount in (net, vat, net + vat)]

    def _columns(self):
        dice = self.dice
        groups = [["quantity", "unit"][:: dice.choice((1, 1, -1))] if dice.random() < 0.6 else ["quantity"]]
        groups += [[f"{self.prices_are} price"], ["rate"], [self.prices_are]]
        if self.prices_are == "net":
            groups += dice.choice(([], [], [["vat", "gross"]], [["gross"]], [["gross price", "gross"]]))
        if dice.random() < 0.7:
            groups.insert(0, ["from", "to"])
        if self.readings == "lines":
            groups.insert(0, ["opening", "closing", "m3", "factor"])
        elif dice.random() < 0.4:
            groups.insert(0, ["m3", "factor"])
        if dice.random() < 0.4:
            dice.shuffle(groups)
        return ["row"] * (dice.random() < 0.4) + ["name", *(column for group in groups for column in group)]

    def _heading(self):
        invoice, dice = self.invoice, self.dice
        title = "Faktura prognozowana" if invoice.kind == "forecast" else dice.choice(("Faktura VAT", "FAKTURA"))
        first, last = map(self.day, invoice.days)
        if dice.random() < 0.3:
            header = ["Data wystawienia", "Numer faktury", "Okres rozliczeniowy"]
            blocks = [title, [header, [self.day(invoice.issued), invoice.number, f"{first} - {last}"]]]
        else:
            periods = ("Okres rozliczeniowy: od {} do {}", "Za okres: {} - {}", "Okres rozliczeniowy {} – {}")
            blocks = [f"{title} nr {invoice.number} z dnia {self.day(invoice.issued)}"]
            blocks.append(dice.choice(periods).format(first, last))
        seller = dice.choice(
            (
                invoice.seller,
                f"Sprzedawca: {invoice.seller}, ul. Zmyślona 9",
                [["Sprzedawca", "Nabywca"], [f"Nazwa: {invoice.seller}", "Nazwa: Zenobia Przykładowa"]],
            )
        )
        return [
            seller,
            *blocks,
            "Adres punktu poboru: ul. Wymyślona 12/3, 00-950 Niegdzie",
            f"Grupa taryfowa: {invoice.group}",
            f"Grupa OSD: {invoice.network}",
            f"Termin płatności: {self.day(invoice.pay_by)}",
            f"Współczynnik konwersji: {polish(invoice.factor)}",
        ]

    def _sale_and_distribution(self):
        lines = self.invoice.lines
        carried = [each for each in lines if each.kind.startswith("distribution")]
        return [each for each in lines if each not in carried], carried

    def _summary(self):
        if self.dice.random() < 0.7:
            return []
        sale, carried = map(self.sums, self._sale_and_distribution())
        header = ["Rozliczenie z tytułu", "Wartość netto", "Kwota VAT", "Wartość brutto"]
        return ["Podsumowanie", [header, ["1. Sprzedaży gazu", *sale], ["2. Usług dystrybucji", *carried]]]

    def _readings(self):
        invoice = self.invoice
        opened, closed = self.day(invoice.days[0] - DAY), self.day(invoice.days[1])
        places = self.dice.choice(("1", "1", "0.01", "0.0001"))
        meters = [
            [self.figure(half_up(dial, places)) for dial in (*each, each[1] - each[0])] for each in invoice.meters
        ]
        numbers = ["00777001", "XM2200451"]
        if self.readings == "labels":
            return [
                text for first, last, _ in meters for text in (f"Odczyt poprzedni: {first}", f"Odczyt bieżący: {last}")
            ]
        if self.readings == "table":
            header = ["Nr gazomierza", "Data odczytu", "Wskazanie poprzednie", "Wskazanie bieżące", "Zużycie"]
            return [[header, *([number, closed, *dials] for number, dials in zip(numbers, meters, strict=False))]]
        if self.readings == "reversed table":
            header = ["Licznik", "Wskazanie bieżące", "Wskazanie poprzednie", "Ilość", "Sposób odczytu"]
            rows = [
                [number, last, first, m3, "Fizyczny"]
                for number, (first, last, m3) in zip(numbers, meters, strict=False)
            ]
            return [[header, *rows]]
        if self.readings == "one a row":
            middle = self.day(invoice.days[0] + 9 * DAY)
            days = [(opened, closed)] if len(meters) == 1 else [(opened, middle), (middle, closed)]
            rows = [
                [day, dial]
                for ends, dials in zip(days, meters, strict=True)
                for day, dial in zip(ends, dials, strict=False)
            ]
            return [[["Data odczytu", "Stan licznika"], *rows]]
        return []

    def _cells(self, each, number):
        by_kwh, with_vat = each.m3 is not None, Decimal(100 + each.vat) / 100
        unit, quantity = "kWh" if by_kwh else self.month, self.figure(half_up(each.quantity, self.quantity_places))
        scale = {"gr/kWh": 2, "zł/MWh": 3}.get(self.price_unit, 0) if by_kwh else 0
        prices = (each.price, half_up(each.price * with_vat, "0.00001" if by_kwh else "0.01"))
        net_price, gross_price = (f"{polish(price.scaleb(scale), '')} {self.price_unit * by_kwh}" for price in prices)
        cells = {
            "row": f"{number}",
            "name": NAMES[each.kind][self.names % len(NAMES[each.kind])],
            "from": self.day(each.days[0]),
            "to": self.day(each.days[1]),
            "quantity": quantity if "unit" in self.columns else f"{quantity} {unit}",
            "unit": unit,
            "net price": net_price.strip(),
            "gross price": gross_price.strip(),
            "rate": self.percent.format(each.vat),
            "net": self.figure(each.net),
            "vat": self.figure(half_up(each.net * with_vat) - each.net),
            "gross": self.figure(half_up(each.net * with_vat)),
        }
        if by_kwh:
            cells |= {"m3": self.figure(each.m3), "factor": polish(self.invoice.factor)}
        if by_kwh and each.days == self.invoice.days and self.readings == "lines":
            cells |= {key: f"{dial} R" for key, dial in zip(("opening", "closing"), *self.invoice.meters, strict=True)}
        return [cells.get(column, "") for column in self.columns]

    def _charges(self):
        def table(lines):
            return [self.header, *(self._cells(each, number) for number, each in enumerate(lines, 1))]

        if self.dice.random() < 0.6:
            return [table(self.invoice.lines)]
        sale, carried = self._sale_and_distribution()
        self.invoice.lines = sale + carried
        return [
            "Sprzedaż gazu",
            table(sale),
            "Razem za sprzedaż gazu " + " ".join(self.sums(sale)),
            "Dystrybucja gazu",
            table(carried),
            "Razem za dystrybucję " + " ".join(self.sums(carried)),
        ]

    def _totals(self):
        invoice = self.invoice
        net, vat, gross = map(self.figure, (invoice.net, invoice.vat, invoice.gross))
        rows = [[f"{rate}%", *map(self.figure, (base, tax, base + tax))] for rate, base, tax in invoice.by_rate]
        by_rate = [["Stawka podatku", "Kwota netto", "Kwota podatku", "Kwota brutto"], *rows]
        return self.dice.choice(
            (
                [f"Razem {net} {vat} {gross}"],
                [by_rate, f"Sprzedaż ogółem {net} {vat} {gross}"],
                [f"Kwota należności ogółem: {gross} PLN", by_rate],
                [by_rate],
                [f"Razem netto: {net} zł", f"Podatek VAT: {vat} zł", f"Razem brutto: {gross} zł"],
            )
        )

    def _to_pay(self):
        invoice, dice, blocks = self.invoice, self.dice, []
        if invoice.deducted and dice.random() < 0.5:
            rows = [
                [f"P/{count}", self.day(invoice.days[0] + count * 9 * DAY), self.figure(amount)]
                for count, amount in enumerate(invoice.deducted, 1)
            ]
            blocks += ["Rozliczone faktury prognozowe", [["Numer", "Data", "Kwota brutto"], *rows]]
        elif invoice.deducted:
            text = dice.choice(("Wartość prognoz z poprzedniej faktury -{} zł", "Rozliczone prognozy {}"))
            blocks.append(text.format(self.figure(sum(invoice.deducted))))
        if invoice.balance:
            signed = f"Stan konta przed rozliczeniem {self.figure(invoice.balance)} zł"
            in_words = f"{'Zaległość' if invoice.balance > 0 else 'Nadpłata'}: {self.figure(abs(invoice.balance))} zł"
            blocks.append(dice.choice((signed, in_words)))
        if invoice.interest:
            blocks.append(f"Odsetki za nieterminowe wpłaty {self.figure(invoice.interest)} zł")
        credits = ("Do zapłaty: -{} zł", "Do zapłaty {}- zł", "Do zwrotu: {} zł", "Nadpłata po rozliczeniu {} zł")
        text = dice.choice(credits if invoice.due < 0 else ("Do zapłaty: {} zł", "Razem do zapłaty {} PLN"))
        return [*blocks, text.format(self.figure(abs(invoice.due)))]

    def _schedule(self):
        instalments = self.invoice.instalments
        if not instalments:
            return []
        if self.dice.random() < 0.5:
            rows = [[f"{n}", self.day(day), self.figure(amount)] for n, (amount, day) in enumerate(instalments, 1)]
            return ["Harmonogram wpłat", [["Nr raty", "Termin płatności", "Kwota"], *rows]]
        rows = []
        for amount, day in instalments:
            net = half_up(amount / Decimal("1.23"))
            amounts = map(self.figure, (net, amount - net, amount))
            rows.append([self.span(day - 30 * DAY, day - DAY), *amounts, self.day(day)])
        total = f"Łącznie za cały okres {self.figure(sum(amount for amount, _ in instalments))}"
        header = ["Za okres", "Kwota netto", "Kwota VAT", "Kwota brutto", "Termin płatności"]
        return ["Płatności na kolejny okres", [header, *rows], total]

    def _comparison(self):
        if self.dice.random() < 0.7:
            return []
        return ["W analogicznym okresie poprzedniego roku", "Paliwo gazowe 4 000 kWh 0,20000 800,00"]

    def _furniture(self, page):
        return f"{self.invoice.seller}, kapitał zakładowy 1 000 000,00 zł", f"Strona {page}"

    def as_text(self):
        """Cells are parted by one space, two or a tab. A row may wrap, and a page may end anywhere."""
        dice, lines = self.dice, []
        gap, wraps = dice.choice((" ", " ", "  ", "\t")), dice.random() < 0.2
        for block in self.blocks:
            for row in [[block]] if isinstance(block, str) else block:
                is_a_charge = len(row) == len(self.columns) and block[0] is self.header and row is not self.header
                cut = self.columns.index("name") + 1 if wraps and is_a_charge else len(row)
                lines += [gap.join(filter(None, part)) for part in (row[:cut], row[cut:]) if part]
        page = dice.choice((9, 14, 23, 1000))
        for start in reversed(range(page, len(lines), page)):
            lines[start:start] = self._furniture(start // page)
        return "\n".join(lines)

    def as_pdf(self):
        register_fonts()
        dice = self.dice
        font = ParagraphStyle("", fontName=REGULAR, fontSize=6.5, leading=7.8, alignment=dice.choice((0, 0, 1, 2)))
        look = [("VALIGN", (0, 0), (-1, -1), dice.choice(("TOP", "MIDDLE", "BOTTOM")))]
        padding, name_width = dice.choice((1, 3, 5)), dice.choice((54, 70, 130))
        look += [(f"{side}PADDING", (0, 0), (-1, -1), padding) for side in ("TOP", "BOTTOM")]
        look += [(f"{side}PADDING", (0, 0), (-1, -1), 4) for side in ("LEFT", "RIGHT")]
        widths = [{"row": 20, "name": name_width}.get(column, 50) for column in self.columns]
        story = []
        for block in self.blocks:
            if isinstance(block, str):
                story.append(Paragraph(escape(block), font))
                continue
            cells = [[Paragraph(escape(text), font) for text in row] for row in block]
            table = Table(cells, widths if block[0] is self.header else 110, repeatRows=1, style=look)
            story += [Spacer(1, 6), table, Spacer(1, 6)]
        width, height = max(sum(widths) + 40, 620), dice.choice((A4[1], landscape(A4)[1], 230))

        def draw_furniture(canvas, _document):
            canvas.setFont(REGULAR, 6)
            for text, y in zip(self._furniture(canvas.getPageNumber()), (height - 14, 10), strict=True):
                canvas.drawString(20, y, text)

        target = BytesIO()
        margins = {"leftMargin": 10, "rightMargin": 10, "topMargin": 20, "bottomMargin": 20}
        SimpleDocTemplate(target, pagesize=(width, height), **margins).build(story, draw_furniture, draw_furniture)
        return target.getvalue()
