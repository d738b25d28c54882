"""Statements in the banks' own layouts. Every name and number is made up."""

import pytest

import gasdesk
from gasdesk.accounts import transfers
from tests.accounts.firm import bill_september, booked, waiting

OURS, ANNAS = "04000000000000000000000000", "27000000000000000000000001"
FIRST_BILL = {1: "269.68"}


@pytest.fixture
def take(run, tmp_path, monkeypatch):
    bill_september(monkeypatch)

    def imported(text, encoding="cp1250"):
        (tmp_path / "bank").write_bytes(text.replace("\n", "\r\n").encode(encoding))
        return run("payments", "import", tmp_path / "bank", "--json")

    return imported


def mt940(*entries, opening="C261001PLN1000,00", closing="C261031PLN1269,68", number=10, account=OURS):
    return f":20:MT940\n:25:/PL{account}\n:28C:{number}\n:60F:{opening}\n{''.join(entries)}:62F:{closing}\n-\n"


def pko(amount, *title, sender="", reference=1, more=""):
    subfields = "".join(f"~{20 + place}{text}\n" for place, text in enumerate([*title, "", ""]))
    return (
        f":61:2610051005{amount}NU12NONREF//500000{reference}\nU12 0\n"
        f":86:020~00U12\n{subfields}~32{sender}\n~33\n{more}"
    )


def camt(version="053.001.02", entry=None, more=""):
    outer, inner = ("BkToCstmrAcctRpt", "Rpt") if "052" in version else ("BkToCstmrStmt", "Stmt")
    is_new = version.endswith("08")
    name = "<Pty><Nm>Anna Przykład</Nm></Pty>" if is_new else "<Nm>Anna Przykład</Nm>"
    details = f"<TxDtls><RltdPties><Dbtr>{name}</Dbtr></RltdPties><RmtInf><Ustrd>Rachunek 1</Ustrd></RmtInf></TxDtls>"
    entries = entry or camt_entry("269.68", details, status="<Cd>BOOK</Cd>" if is_new else "BOOK")
    return (
        f'<?xml version="1.0" encoding="windows-1250"?>\n'
        f'<Document xmlns="urn:iso:std:iso:20022:tech:xsd:camt.{version}">'
        f"<{outer}><{inner}><Id>10</Id>{entries}{camt_entry('40.00', '', side='DBIT')}{more}"
        f"</{inner}></{outer}></Document>"
    )


def camt_entry(amount, details, side="CRDT", status="BOOK"):
    return (
        f'<Ntry><Amt Ccy="PLN">{amount}</Amt><CdtDbtInd>{side}</CdtDbtInd><Sts>{status}</Sts>'
        f"<BookgDt><Dt>2026-10-05</Dt></BookgDt><NtryDtls>{details}</NtryDtls></Ntry>"
    )


FIRST_BILL_AT = {
    "Alior's MT940": "{"
    + mt940(
        ":61:2610051005CN269,68NTRFNONREF//101\nPrzelew\n:86:0510<00uznanie<10101\n<20Rachunek 1\n<27ANNA\n"
    ).rstrip()
    + "}",
    "Bank Pocztowy": "{1:F01TEST}{2:I940TEST}{4:\n"
    + mt940(":61:2610051005C269,68\n:86:\n<00202610050000001 C\n<20Rachunek 1\n<27Jan Wzór\n<32Anna Przykład\n"),
    "mBank's small labels": mt940(
        f":61:2610051005CN269,68NTRFNONREF//BR1\n"
        f":86:770 Przelew; z rach.: {ANNAS}; od: \nAnna Przykład; tyt.: Rachunek 1; \nTNR: 1\n"
    ),
    "ING's original amount": mt940(":61:2610051005C269,68S076NONREF\n:86:076/OCMT/PLN269,68\n:86:076~00C~20P-001\n"),
    "a type that says both": "Data;Kwota;Typ transakcji;Tytuł\n05.10.2026;269,68;Wpływ z rachunku obcego;P-001\n",
    "camt.053.001.02": camt(),
    "camt.053.001.08": camt("053.001.08"),
    "camt.052": camt("052.001.02"),
    "Elixir": f'111,20261005,26968,0,0,"PL{ANNAS}","{OURS}",'
    f'"ANNA PRZYKŁAD|UL. POLNA 1||","|||",0,0,"RACHUNEK 1|||","","61"\n'
    f'222,20261006,5000,0,0,"PL{ANNAS}","{OURS}","JAN WZÓR|||","|||",0,0,"ZWROT NADPŁATY P-002|||","","62"\n',
    "ING's hold": '"Data transakcji";"Dane kontrahenta";"Tytuł";"Nr rachunku";'
    '"Kwota transakcji (waluta rachunku)";"Waluta";'
    '"Kwota blokady/zwolnienie blokady";"Waluta"\n2026-10-08;"SKLEP";"Płatność kartą";;;;-12,99;PLN\n'
    '2026-10-05;"ANNA PRZYKŁAD";"Rachunek 1";;269,68;PLN;;\n',
    "Alior's euro": "Data transakcji;Nazwa nadawcy;Szczegóły transakcji;Kwota operacji;Waluta operacji;"
    "Kwota w walucie rachunku;Waluta rachunku\n05-10-2026;Anna Przykład;Rachunek 1;63,45;EUR;269,68;PLN\n",
    "Santander's summary row": f'2026-11-01,01-10-2026,\'{OURS},GAZ,PLN,"1000,00","1269,68",1,\n'
    f'05-10-2026,05-10-2026,Rachunek 1,ANNA PRZYKŁAD,{ANNAS},"269,68","1269,68",1,\n',
    "a side in a column": "Data;Kwota;Tytuł;Kontrahent;Strona transakcji\n05.10.2026;269,68;Rachunek 1;ANNA;Uznanie\n"
    "06.10.2026;50,00;nadpłata P-002;JAN WZÓR;Obciążenie\n",
    "a side under any header": "Data;Kwota;Tytuł;X\n05.10.2026;269,68;Rachunek 1;Ma\n06.10.2026;50,00;P-002;Wn\n",
}


@pytest.mark.parametrize("layout", FIRST_BILL_AT)
def test_the_one_payment_is_booked_once_and_nothing_else(layout, take, run):
    done = take(FIRST_BILL_AT[layout], "cp852" if layout == "Elixir" else "cp1250")
    assert (done.status, booked(), waiting(run)) == (0, FIRST_BILL, []) and "miss" not in done.err
    assert take(FIRST_BILL_AT[layout]).json["stored"] == 0


@pytest.mark.parametrize("second", ["camt.053.001.02", "camt.052", "Elixir", "Santander's summary row"])
def test_one_transfer_in_two_formats_is_booked_once(second, take):
    take(mt940(pko("C269,68", "RACHUNEK 1", sender="ANNA PRZYKŁAD")))
    take(FIRST_BILL_AT[second], "cp852" if second == "Elixir" else "cp1250")
    assert booked() == FIRST_BILL


def test_a_rows_number_neither_parts_one_transfer_nor_joins_two(take, run):
    def numbered(number):
        return mt940(pko("C100,00", "P-001", sender="ANNA PRZYKŁAD")).replace("//5000001", f"//{number}")

    take(numbered(1))
    take(numbered(14))
    take("Data;Kwota;Tytuł;Nadawca;Numer transakcji\n05.10.2026;100,00;P-002;JAN WZÓR;1\n")
    assert (booked(), waiting(run)) == ({1: "100.00", 2: "100.00"}, ["100.00"])


def test_two_formats_may_give_one_reference_to_different_transfers(take):
    take(mt940(pko("C100,00", "P-001", sender="ANNA PRZYKŁAD")))
    take("Data;Kwota;Tytuł;Nadawca;Numer transakcji\n05.10.2026;100,00;P-002;JAN WZÓR;5000001\n")
    assert booked() == {1: "100.00", 2: "100.00"}


def test_a_statement_that_a_file_has_twice_counts_once(take):
    take(mt940(pko("C269,68", "P-001")).replace("//5000001", "") * 2)
    assert booked() == FIRST_BILL


def test_words_are_not_run_together_where_a_bank_cuts_a_title(take):
    first = pko("C269,68", "ZA GAZ WRZESIEŃ RACHUNEK 1", "2 RATA", sender="ANNA PRZYKŁAD")
    second = pko("C10,00", "OPŁATA ZA GAZ ZIEMNY PUNKT", "P-002", reference=2)
    inside_a_word = pko("C20,00", "OPŁATA ZA GAZ ZIEMNY, P-0", "03", reference=3).replace("ZIEMNY,", "ZIEMNY OK")
    trimmed_when_full = pko("C30,00", "OPŁATA ZA GAZ ZIEMNY, PUNKT", "P-004", reference=4)
    take(mt940(first, second, inside_a_word, trimmed_when_full))
    assert booked() == FIRST_BILL | {2: "10.00", 3: "20.00", 4: "30.00"}


@pytest.mark.parametrize(
    "text",
    [
        mt940(pko("C322,49", "ZA GAZ", sender="FUNDACJA POMOCNA", more="~63SWRK 4389000000700005\n")),
        "Data księgowania;Rachunek źródłowy;Rachunek docelowy;Tytułem;Kwota operacji\n"
        f"05.10.2026;'{ANNAS};'26000000004389000000700005;za gaz;322,49\n",
    ],
)
def test_an_individual_account_is_found(text, take):
    take(text)
    assert booked() == {5: "322.49"}


def test_the_vat_of_a_split_payment_is_not_booked_again(take, run):
    title = "/VAT/57,81/IDC/0000000000/I", "NV/4/TXT/Rachunek 4"
    paid = pko("C309,17", *title, sender="PIEKARNIA ŻÓŁĆ SP. Z O.O.")
    first = take(mt940(paid, pko("D57,81", *title, sender="GAZ", reference=2), closing="C261031PLN1251,36"))
    take(mt940(pko("C57,81", *title, sender="GAZ", reference=3), account="77" + "0" * 23 + "9"))
    assert (booked(), waiting(run)) == ({4: "309.17"}, []) and "may concern" not in first.err


@pytest.mark.parametrize(
    ("text", "amount"),
    [
        (mt940(pko("C671,00", "9", sender="ZENON OBCY 00-000 INNOWO")), "671.00"),
        (mt940(pko("C269,68", "Rachunek 1", sender="ANNA PRZYKŁAD"), pko("RC269,68", "STORNO")), "269.68"),
        (mt940(pko("RD8,00", "PROWIZJA RACHUNEK NR 3, P-003")), "8.00"),
        (camt().replace("</TxDtls>", "<RtrInf/></TxDtls>"), "269.68"),
        (camt().replace("<NtryDtls>", "<NtryDtls><Btch><NbOfTxs>2</NbOfTxs></Btch>"), "269.68"),
        (
            '"Data transakcji","Na konto/Z konta","Odbiorca/Zleceniodawca","Opis","Obciążenia","Uznania"\n'
            f'"2026-10-05","{ANNAS}","JAN WZÓR","Rachunek 1","","269.68"\n',
            "269.68",
        ),
    ],
    ids=["a bare number", "reversed", "a reversed debit", "returned", "half a batch", "Millennium's sender"],
)
def test_it_waits(text, amount, take, run):
    take(text)
    assert (booked(), waiting(run)) == ({}, [amount])


def test_a_reference_that_moves_to_another_day_is_booked_once(take):
    for day in ("03.10", "05.10"):
        take(f"Data operacji;Kwota;Tytuł;Nadawca;Nr transakcji\n{day}.2026;269,68;Rachunek 1;ANNA;T900001\n")
    assert booked() == FIRST_BILL


def test_money_missing_between_two_statements_is_remarked(take):
    first = mt940(pko("C269,68", "Rachunek 1"), closing="C261005PLN1269,68")
    later = mt940(opening="C261006PLN1552,44", closing="C261007PLN1552,44", number=12)
    assert "282.76 zł is missing between statements 10 and 12" in take(first + later).err
    assert "missing" not in take(first + first + later.replace("1552,44", "1269,68")).err


def test_a_camt_entry_of_many_transfers_is_taken_apart_and_a_pending_one_is_left(take):
    parts = "".join(
        f'<TxDtls><Amt Ccy="PLN">{amount}</Amt><RmtInf><Ustrd>{title}</Ustrd></RmtInf></TxDtls>'
        for amount, title in (("10.00", "P-001"), ("20.5", "P-002"))
    )
    pending = camt_entry("5.00", "<TxDtls><RmtInf><Ustrd>P-003</Ustrd></RmtInf></TxDtls>", status="PDNG")
    assert "damaged" in take(camt(entry=camt_entry("31.00", parts))).out and not booked()
    take(camt(entry=camt_entry("30.50", parts), more=pending))
    assert booked() == {1: "10.00", 2: "20.50"}


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (camt()[:-40], "cut short"),
        (camt().replace("<Document", '<!DOCTYPE d [<!ENTITY a "aaaa">]><Document'), "not the XML"),
        (camt(more="<a>" * 100 + "</a>" * 100), "not the XML"),
        (camt().replace("269.68", "2e2"), "damaged"),
        ("OFXHEADER:100\nDATA:OFXSGML\n", "format OFX, which is not read. Download MT940"),
        (FIRST_BILL_AT["Elixir"].replace("111,", "110,"), "Elixir-0"),
        (FIRST_BILL_AT["Elixir"] + "111,2026", "Row 3"),
    ],
    ids=range(7),
)
def test_what_cannot_be_read_is_refused_with_its_mend(text, said, take):
    done = take(text)
    assert done.status == 2 and said in done.out and not booked()


def test_too_many_transfers_are_refused_before_they_are_parsed(take, monkeypatch):
    monkeypatch.setattr("gasdesk.readers.bank.camt.MOST_TRANSFERS", 1)
    monkeypatch.setattr("gasdesk.readers.bank.camt.iterparse", None)
    assert "Download a shorter period" in take(camt()).out


def test_like_transfers_are_compared_with_only_a_few_stored_ones(tmp_path, monkeypatch):
    """Otherwise a day of equal instalments would take the square of its number."""
    folded, squash = [], transfers.squash
    monkeypatch.setattr(transfers, "squash", lambda text: folded.append(text) or squash(text))
    counts = []
    for size in (100, 400):
        folded.clear()
        for first in (0, size // 2):
            rows = (f"2026-10-05;100;gaz;JAN;T{number:06}" for number in range(first, first + size))
            (tmp_path / "b.csv").write_text("\n".join(["Data;Kwota;Tytuł;Nadawca;Nr transakcji", *rows]), "utf-8")
            new = gasdesk.import_payments(tmp_path / "b.csv", home=tmp_path / str(size))["new"]
        assert new == size // 2
        counts.append(len(folded))
    assert counts[1] <= 4.4 * counts[0]
