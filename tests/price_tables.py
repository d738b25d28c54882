"""Price tables in the shapes that sellers and operators print."""

MERGED = """Grupa taryfowa\tCeny gazu\t\tStawki opłat abonamentowych
\tZ zerową stawką akcyzy\tDo celów opałowych
\t[gr/kWh]\t[gr/ kWh]\t[zł/m-c]
W – 1.1\t8,890\t9,252\t4,00
W – 1.2\t\t\t4,80
W – 2.1\t\t\t5,75
W – 3.6\t8,790\t9,152\t8,10
W – 3.9\t\t\t9,10
W – 4\t8,690\t9,052\tPREZES
"""
"""The figures of ONE's tariff no. 3, with a stamp over the last."""
MERGED_RATES = {
    "W-1.1": ["8.890", "9.252", "4.00"],
    "W-1.2": ["8.890", "9.252", "4.80"],
    "W-2.1": ["8.890", "9.252", "5.75"],
    "W-3.6": ["8.790", "9.152", "8.10"],
    "W-3.9": ["8.790", "9.152", "9.10"],
    "W-4": ["8.690", "9.052"],
}

CEILINGS = """5.1. dla Odbiorców z grupy WA
Grupa
taryfowa
Ceny Gazu [gr/kWh]
Stawka opłaty
abonamen-
towej
[zł/miesiąc]
bez akcyzy
do celów
opałowych
WA 35,142 35,532 9,20
Tabela nr 1
Do 31 grudnia 2022 r. stosujemy ceny
nie wyższe niż ceny sprzedawcy z urzędu:
Grupa taryfowa
WA
Ceny za Gaz [gr/kWh] Opłata abonamentowa [zł/miesiąc] bez akcyzy do celów opałowych
Ceny netto 20,017 20,379
W-1.1 – 3,30
W-2.2. - 6,20
Ceny brutto – VAT 23% [3] 24,621 25,067
W-1.1 – 4,06
W-2.2. – 7,63
"""

UNCLEAR = "Grupa\tA\tB\nW-1.1\t21,500\t24,100\nW-2.1\t21,300\t23,900\n"

AREAS = {"GD": "gdańskiego", "PO": "poznańskiego", "TA": "tarnowskiego", "WA": "warszawskiego"}
AREAS |= {"WR": "wrocławskiego", "ZA": "zabrzańskiego"}


def network(*, suffixes=True):
    """Made-up rates of an operator. W-3.6 has 60 zł and 4.000 gr, and one more of each for every area after GD."""
    lines = []
    for at, (code, name) in enumerate(AREAS.items()):
        lines += [
            f"6.1.{at + 1}. Stawki opłat dystrybucyjnych dla obszaru taryfowego {name}",
            "Grupa taryfowa\tStawka opłaty stałej\t\tStawka opłaty zmiennej",
            "\t[zł/m-c]\t[gr/(kWh/h) za h]\t[gr/kWh]",
        ]
        rows = [("W-0", "–", "–", "8,120"), ("W-1.1", "5,50", "–", "7,100"), ("W-1.2", "6,40", "–", "7,100")]
        rows += [("W-2.1", "15,20", "–", "5,600"), ("W-3.6", f"6{at},00", "–", f"4,00{at}")]
        rows += [("W-4", "310,00", "–", "3,900"), ("W-5.1", "–", "0,812", "2,700"), ("W-6A.1", "–", "0,790", "2,650")]
        rows += [("Dla gazu zaazotowanego",), ("Lw-1.1", "5,10", "–", "5,300"), ("Ls-1.1", "5,00", "–", "5,200")]
        lines += ["\t".join((group + f"_{code}" * bool(suffixes and cells), *cells)) for group, *cells in rows]
    return "\n".join(lines)


# A web page's table whose last cell lists a fee for each of the operator's groups.
FEES_IN_ONE_CELL = """Grupa taryfowa WA

Ceny za gaz bez akcyzy
[gr/kWh]
Stawka opłaty
abonamentowej
[zł/miesiąc]
 Ceny netto  20,017 W-1.1 – 3,30
W-2.2. - 6,20
W-3.6 – 6,30
W-4 – 9,20
 Ceny brutto   24,621 W-1.1 – 4,06
W-2.2. – 7,63
W-3.6 – 7,75
W-4 – 11,32
"""

BANDS_OF_CAPACITY = """Symbol grupy
Moc umowna (b) [kWh/h]
Roczna ilość umowna (a) [kWh/rok]
W-1 b ≤ 110 a ≤ 3 350
W-2 b ≤ 110 3 350 < a ≤ 13 350
W-3 b ≤ 110 a > 13 350
W-5 110 < b ≤ 710 -
W-6 710 < b ≤ 6 580 -
W-7 b > 6 580 -

Grupa
Cena bez akcyzy [gr/kWh]
Abonament [zł/miesiąc]
W-1 9,800 3,00
W-2 9,790 5,00
W-3 9,700 6,00
W-5 9,690 60,00
W-6 9,660 90,00
W-7 9,650 250,00
"""
