"""Made-up invoices with their own arithmetic, and ways to print them. None of it uses gasdesk's billing."""

from datetime import date, timedelta
from decimal import ROUND_HALF_UP, Decimal
from io import BytesIO
from types import SimpleNamespace

from reportlab.lib.pagesizes import A4, landscape
from reportlab.lib.styles import ParagraphStyle
from reportlab.platypus import Paragraph, SimpleDocTemplate, Table

from gasdesk.report.fonts import REGULAR
from gasdesk.report.pdf_canvas import register_fonts

NAMES = {
    "fuel": ["Paliwo gazowe", "Należność za gaz E", "Sprzedaż gazu ziemnego", "Opłata za paliwo gazowe"],
    "subscription": ["Opłata abonamentowa", "Abonament", "Opłata abonamentowa - gaz"],
    "trade_fee": ["Opłata handlowa"],
    "distribution_variable": ["Dystrybucyjna zmienna", "Opłata dystrybucyjna zmienna", "Opłata sieciowa zmienna"],
    "distribution_fixed": ["Dystrybucyjna stała", "Opłata dystrybucyjna stała - gaz", "Opłata sieciowa stała"],
    "other": ["Pakiet Spokojny Dom"],
}


def half_up(value, places="0.01"):
    return Decimal(value).quantize(Decimal(places), ROUND_HALF_UP)


def line(kind, quantity, price, days=None, m3=None, vat=23, net=None):
    quantity, price = Decimal(quantity), Decimal(price)
    net = half_up(quantity * price) if net is None else Decimal(net)
    return SimpleNamespace(kind=kind, quantity=quantity, price=price, days=days, m3=m3, vat=vat, net=net)


def paper(lines, *, seller="Nida Media sp. z o.o.", days=("2026-03-01", "2026-04-30"), readings=(1000, 1300), **more):
    net = sum(each.net for each in lines)
    vat = sum(half_up(sum(x.net for x in lines if x.vat == rate) * rate / 100) for rate in {x.vat for x in lines})
    usual = {
        "number": "FV/7/2026",
        "factor": Decimal("11.312"),
        "group": "WS",
        "network": "W-3.6_TA",
        "meter": "00777001",
    }
    totals = {"net": net, "vat": vat, "gross": net + vat}
    return SimpleNamespace(lines=lines, seller=seller, days=days, readings=readings, **usual | totals | more)


def nida(**changes):
    """300 m³ × 11.312 = 3394 kWh, at the known rates: 644.86 + 30.00 + 152.93 + 110.40 net, and 1153.97 gross."""
    lines = {
        "fuel": line("fuel", 3394, "0.19000", m3=300),
        "subscription": line("subscription", 2, "15.00"),
        "variable": line("distribution_variable", 3394, "0.04506", m3=300),
        "fixed": line("distribution_fixed", 2, "55.20"),
    }
    given = {key: changes.pop(key) for key in [*lines, "extra"] if key in changes}
    return paper([each for each in (lines | given).values() if each], **changes)


def random_paper(dice):
    """From a seller and at rates that gasdesk does not know, across a change of price."""
    start = date(2027, dice.randint(1, 10), dice.randint(2, 28))
    change = start.replace(month=start.month + 1, day=1)
    last = change.replace(month=change.month + 1) + timedelta(dice.randint(0, 26))
    factor, first = (
        Decimal(dice.randint(11_000, 11_700)) / 1000 + Decimal("0.000"),
        dice.choice((0, 23, 412, 10_213, 98_000)),
    )
    volumes = [dice.choice((0, 5, 23, 140, 1200)) + dice.randint(0, 1) * dice.randint(1, 99) for _ in range(2)]
    whole, parts = (start, last), ((start, change - timedelta(1)), (change, last))

    def by_kwh(kind, low, high):
        pieces = zip(parts, volumes, strict=True) if dice.random() < 0.5 else [(whole, sum(volumes))]
        prices = dice.sample(range(low, high), 2)
        return [
            line(kind, half_up(m3 * factor, "1"), Decimal(prices.pop()).scaleb(-5), days, m3) for days, m3 in pieces
        ]

    def monthly(kind, low, high):
        return [line(kind, 2, Decimal(dice.randint(low, high)).scaleb(-2), (change, last))]

    groups = [by_kwh("fuel", 15_000, 35_000), by_kwh("distribution_variable", 3000, 9000)]
    groups += [monthly("subscription", 300, 2000), monthly("distribution_fixed", 500, 7000)]
    groups += [monthly(kind, 500, 2500) for kind in ("trade_fee", "other") if dice.random() < 0.3]
    dice.shuffle(groups)
    lines, readings = [each for group in groups for each in group], (first, first + sum(volumes))
    return paper(
        lines,
        seller="Gaz z Doliny S.A.",
        days=whole,
        readings=readings,
        factor=factor,
        group="W-2.1",
        network="W-2.1_GD",
    )


def polish(value, thousands=" "):
    return f"{Decimal(value):,f}".replace(",", "_").replace(".", ",").replace("_", thousands)


def day(value):
    return f"{date.fromisoformat(str(value)):%d.%m.%Y}"


def heading(invoice):
    return [
        invoice.seller,
        f"Faktura VAT nr {invoice.number}",
        "Nabywca: Zenobia Przykładowa, PESEL 44051401359",
        "Adres punktu poboru: ul. Wymyślona 12/3, 00-950 Niegdzie",
        f"Okres rozliczeniowy: od {day(invoice.days[0])} do {day(invoice.days[1])}",
        f"Grupa taryfowa: {invoice.group}",
        f"Grupa OSD: {invoice.network}",
        f"Nr gazomierza: {invoice.meter}",
        f"Odczyt poprzedni: {invoice.readings[0]}",
        f"Odczyt bieżący: {invoice.readings[1]}",
        f"Współczynnik konwersji: {polish(invoice.factor)}",
    ]


def footing(invoice, thousands=" "):
    amounts = " ".join(polish(amount, thousands) for amount in (invoice.net, invoice.vat, invoice.gross))
    return [
        f"Razem {amounts}",
        "Odsetki za nieterminowe wpłaty 1,17 zł",
        f"Do zapłaty: {polish(invoice.gross + Decimal('1.17'))} zł",
    ]


def cells(each, invoice, style=0, thousands=" "):
    by_kwh = each.m3 is not None
    days = each.days or invoice.days
    tax = half_up(each.net * each.vat / 100)
    return {
        "Nazwa": NAMES[each.kind][style % len(NAMES[each.kind])],
        "Od": day(days[0]),
        "Do": day(days[1]),
        "Zużycie": f"{each.m3} m³" if by_kwh else "",
        "Ilość": f"{polish(each.quantity, thousands)} {'kWh' if by_kwh else 'mc'}",
        "Cena netto": polish(each.price),
        "Stawka": f"{each.vat}{'%' * (style % 2)}",
        "Wartość netto": polish(each.net, thousands),
        "Kwota VAT": polish(tax, thousands),
        "Brutto": polish(each.net + tax, thousands),
    }


def as_text(invoice):
    rows = [" ".join(filter(None, [*cells(each, invoice).values()][:8])) for each in invoice.lines]
    return "\n".join([*heading(invoice), *rows, *footing(invoice)])


def as_pdf(invoice, dice, **options):
    """Columns in any order, cells that wrap and stand at any height, and a table that may cross pages."""
    register_fonts()
    style, thousands = dice.randrange(12), dice.choice((" ", " ", "", ".", "\u00a0"))
    font = ParagraphStyle("", fontName=REGULAR, fontSize=7, leading=8.4, alignment=dice.choice((0, 0, 1, 2)))
    columns = [["Od", "Do"], ["Zużycie"], ["Ilość"], ["Cena netto"], ["Stawka"], ["Wartość netto"]]
    columns += [["Kwota VAT", "Brutto"]] * dice.randint(0, 1)
    if dice.random() < 0.5:
        dice.shuffle(columns)
    keys = ["Nazwa", *(key for column in columns for key in column)]
    rows = [keys, *([cells(each, invoice, style, thousands)[key] for key in keys] for each in invoice.lines)]
    widths = [dice.choice((54, 70, 130)), *(dice.choice((34, 50)) if key == "Ilość" else 46 for key in keys[1:])]
    padding = dice.choice((1, 3, 6))
    look = [
        ("VALIGN", (0, 0), (-1, -1), dice.choice(("TOP", "MIDDLE", "BOTTOM"))),
        ("FONTNAME", (0, 0), (-1, -1), REGULAR),
    ]
    look += [
        (f"{side}PADDING", (0, 0), (-1, -1), padding if side in "TOP BOTTOM" else 4)
        for side in ("TOP", "BOTTOM", "LEFT", "RIGHT")
    ]
    table = Table([[Paragraph(text, font) for text in row] for row in rows], widths, repeatRows=1, style=look)
    texts = ([Paragraph(text, font) for text in part] for part in (heading(invoice), footing(invoice, thousands)))
    target, size = BytesIO(), dice.choice((A4, landscape(A4), (700, 190)))
    document = SimpleDocTemplate(
        target, pagesize=size, leftMargin=10, rightMargin=10, topMargin=20, bottomMargin=20, **options
    )
    document.build([*next(texts), table, *next(texts)])
    return target.getvalue()
