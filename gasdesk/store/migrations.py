"""The schema, as numbered steps. A released step never changes: add another, and an example in tests/data/formats."""

import sqlite3
from collections.abc import Callable, Iterator
from pathlib import Path

from gasdesk.store import to_format_5, to_format_6, to_format_7

Step = str | Callable[[sqlite3.Connection, Path], None]
"""A statement, or a function that is given the connection and the data folder."""

_NOTED = "CREATE TRIGGER {0}_{1} AFTER {1} ON {0} BEGIN INSERT OR IGNORE INTO unsettled VALUES ({2}.{3}); END"
_NOTE_CHANGES = tuple(
    _NOTED.format(table, event, row, "id" if table == "points" else "point")
    for table in ("points", "contracts", "readings", "payments", "bills", "handovers")
    for event, row in (("insert", "NEW"), ("update", "NEW"), ("delete", "OLD"))
)
_EVENTS = (("insert", "NEW"), ("update", "NEW"), ("delete", "OLD"))


def _triggers_of_format_5() -> Iterator[str]:
    """Any change to an account notes it in `unsettled`. One to a billed point also notes its day in `unreviewed`."""
    for table in ("terms", "meters", "documents", "journal", "marks"):
        for event, row in _EVENTS:
            yield _NOTED.format(table, event, row, "point")

    def review(name: str, event: str, point: str, since: str, condition: str = "1") -> str:
        return f"""CREATE TRIGGER review_{name} AFTER {event}
            WHEN ({condition}) AND EXISTS (SELECT 1 FROM documents WHERE point = {point}) BEGIN
                INSERT INTO unreviewed VALUES ({point}, {since})
                ON CONFLICT (point) DO UPDATE SET since = min(since, excluded.since);
            END"""

    for event, row in _EVENTS:
        for table, day in (("readings", "day"), ("terms", "start"), ("handovers", "ended")):
            yield review(f"{table}_{event}", f"{event} ON {table}", f"{row}.point", f"{row}.{day}")
        yield review(f"meters_{event}", f"{event} ON meters", f"{row}.point", "''")
        yield f"""CREATE TRIGGER review_calorific_{event} AFTER {event} ON calorific
            WHEN EXISTS (SELECT 1 FROM documents) BEGIN
                INSERT INTO changed_values VALUES ({row}.month) ON CONFLICT DO NOTHING;
            END"""
    billing_details = "{0}.dial_digits, {0}.seasonal_profile, {0}.ended, json_extract({0}.more, '$.billed_to')"
    changed = f"({billing_details.format('OLD')}) IS NOT ({billing_details.format('NEW')})"
    yield review("points_update", "update ON points", "NEW.id", "''", changed)


MIGRATIONS: dict[int, tuple[Step, ...]] = {
    1: (
        """CREATE TABLE calorific (
            area TEXT NOT NULL, month TEXT NOT NULL, kwh_m3 TEXT NOT NULL, PRIMARY KEY (area, month)
        ) WITHOUT ROWID""",
    ),
    2: (
        """CREATE TABLE points (
            id INTEGER PRIMARY KEY AUTOINCREMENT, name TEXT NOT NULL UNIQUE, customer TEXT NOT NULL,
            address TEXT NOT NULL, dial_digits INTEGER, seasonal_profile TEXT, ended TEXT,
            sort_key TEXT NOT NULL, search TEXT NOT NULL
        )""",
        "CREATE INDEX points_listed ON points (sort_key, search)",
        """CREATE TABLE contracts (
            point INTEGER NOT NULL REFERENCES points, start TEXT NOT NULL, terms TEXT NOT NULL,
            chosen INTEGER NOT NULL, PRIMARY KEY (point, start)
        ) WITHOUT ROWID""",
        """CREATE TABLE readings (
            point INTEGER NOT NULL REFERENCES points, day TEXT NOT NULL, meter TEXT NOT NULL,
            m3 TEXT NOT NULL, source TEXT NOT NULL, PRIMARY KEY (point, day, meter)
        ) WITHOUT ROWID""",
        """CREATE TABLE payments (
            id INTEGER PRIMARY KEY AUTOINCREMENT, point INTEGER NOT NULL REFERENCES points,
            day TEXT NOT NULL, amount TEXT NOT NULL, kind TEXT NOT NULL, note TEXT NOT NULL
        )""",
        "CREATE INDEX payments_of_point ON payments (point)",
        """CREATE TABLE bills (
            id INTEGER PRIMARY KEY AUTOINCREMENT, point INTEGER NOT NULL REFERENCES points,
            corrects INTEGER, issued TEXT NOT NULL, start TEXT NOT NULL, stop TEXT NOT NULL,
            charge TEXT NOT NULL, request TEXT NOT NULL, result TEXT NOT NULL, printouts BLOB NOT NULL
        )""",
        "CREATE INDEX bills_of_point ON bills (point)",
    ),
    3: (
        """CREATE TABLE invoices (
            point INTEGER NOT NULL REFERENCES points, start TEXT NOT NULL, figures TEXT NOT NULL,
            PRIMARY KEY (point, start)
        ) WITHOUT ROWID""",
    ),
    4: (
        "ALTER TABLE points ADD more TEXT NOT NULL DEFAULT '{}'",
        "ALTER TABLE contracts ADD qualified INTEGER NOT NULL DEFAULT 0",
        "ALTER TABLE payments ADD tenant INTEGER NOT NULL DEFAULT 0",
        "ALTER TABLE payments ADD transfer INTEGER",
        "CREATE UNIQUE INDEX payments_of_transfer ON payments (transfer)",
        "ALTER TABLE bills ADD tenant INTEGER NOT NULL DEFAULT 0",
        *(f"ALTER TABLE bills ADD {name} TEXT" for name in ("pay_by", "month", "paid", "written_off", "seal", "typed")),
        "ALTER TABLE bills ADD led_by INTEGER",
        "CREATE INDEX bills_issued ON bills (issued)",
        """CREATE TABLE handovers (
            point INTEGER NOT NULL REFERENCES points, tenant INTEGER NOT NULL, leaving TEXT NOT NULL,
            ended TEXT NOT NULL, since TEXT NOT NULL, PRIMARY KEY (point, tenant)
        ) WITHOUT ROWID""",
        """CREATE TABLE transfers (
            id INTEGER PRIMARY KEY AUTOINCREMENT, day TEXT NOT NULL, amount TEXT NOT NULL, title TEXT NOT NULL,
            payer TEXT NOT NULL, account TEXT NOT NULL, point TEXT NOT NULL, reference TEXT NOT NULL,
            layout TEXT NOT NULL, set_aside INTEGER NOT NULL
        )""",
        "CREATE INDEX transfers_alike ON transfers (amount, day)",
        # Summaries, made from the rest for the points in `unsettled`. Amounts are whole grosze.
        """CREATE TABLE summaries (
            id INTEGER PRIMARY KEY, point INTEGER NOT NULL, tenant INTEGER NOT NULL, name TEXT NOT NULL,
            customer TEXT NOT NULL, groups TEXT NOT NULL, read_on TEXT, dial INTEGER, billed_to TEXT,
            balance INTEGER NOT NULL, ended TEXT, former INTEGER NOT NULL, faults INTEGER NOT NULL,
            account TEXT NOT NULL, opened TEXT, address TEXT NOT NULL, name_key TEXT NOT NULL,
            customer_key TEXT NOT NULL, search TEXT NOT NULL, listed INTEGER NOT NULL, UNIQUE (point, tenant)
        )""",
        "CREATE INDEX summaries_listed ON summaries (listed, name_key, tenant, faults, balance, search)",
        "CREATE INDEX summaries_faulty ON summaries (listed, faults) WHERE faults",
        """CREATE TABLE unpaid (
            point INTEGER NOT NULL, tenant INTEGER NOT NULL, pay_by TEXT NOT NULL, amount INTEGER NOT NULL,
            PRIMARY KEY (point, tenant, pay_by)
        ) WITHOUT ROWID""",
        "CREATE TABLE unsettled (point INTEGER PRIMARY KEY)",
        "INSERT INTO unsettled SELECT id FROM points",
        *_NOTE_CHANGES,
    ),
    5: (
        # A point's rows of terms, each with the first day of its contract, and what is known of its meters.
        """CREATE TABLE terms (
            point INTEGER NOT NULL REFERENCES points, start TEXT NOT NULL, terms TEXT NOT NULL,
            chosen INTEGER NOT NULL, qualified INTEGER NOT NULL, given_first_day TEXT, first_day TEXT,
            PRIMARY KEY (point, start)
        ) WITHOUT ROWID""",
        "INSERT INTO terms SELECT point, start, terms, chosen, qualified, NULL, NULL FROM contracts",
        to_format_5.write_first_days,
        """CREATE TABLE meters (
            point INTEGER NOT NULL REFERENCES points, meter TEXT NOT NULL, follows TEXT, removed_on TEXT,
            PRIMARY KEY (point, meter)
        ) WITHOUT ROWID""",
        """INSERT OR REPLACE INTO meters
            SELECT points.id, coalesce(json_extract(value, '$.meter'), ''), NULL, json_extract(value, '$.date')
            FROM points, json_each(more, '$.removed_meters')""",
        "UPDATE points SET more = json_remove(more, '$.removed_meters') WHERE instr(more, 'removed_meters')",
        "ALTER TABLE handovers ADD recorded_end TEXT",
        "ALTER TABLE handovers ADD forwarding_address TEXT NOT NULL DEFAULT ''",
        "UPDATE handovers SET recorded_end = ended WHERE ended < since",
        # Documents, what they say, and the journal.
        """CREATE TABLE documents (
            point INTEGER NOT NULL REFERENCES points, number INTEGER NOT NULL UNIQUE, label TEXT NOT NULL,
            corrects INTEGER, tenant INTEGER NOT NULL, issued TEXT NOT NULL, pay_by TEXT NOT NULL,
            start TEXT NOT NULL, stop TEXT NOT NULL, month TEXT NOT NULL, saved_with INTEGER NOT NULL,
            led_by INTEGER, unconfirmed INTEGER NOT NULL, PRIMARY KEY (point, number)
        ) WITHOUT ROWID""",
        "CREATE INDEX documents_issued ON documents (issued)",
        """CREATE TABLE contents (
            number INTEGER PRIMARY KEY AUTOINCREMENT, request TEXT NOT NULL, result TEXT NOT NULL, overrides TEXT,
            paid TEXT NOT NULL, letter BLOB, printouts BLOB
        )""",
        "INSERT INTO sqlite_sequence SELECT 'contents', seq FROM sqlite_sequence WHERE name = 'bills'",
        """CREATE TABLE journal (
            id INTEGER PRIMARY KEY AUTOINCREMENT, point INTEGER NOT NULL REFERENCES points, tenant INTEGER NOT NULL,
            day TEXT NOT NULL, kind TEXT NOT NULL, amount INTEGER NOT NULL, document INTEGER, bill INTEGER, pay_by TEXT,
            note TEXT NOT NULL, transfer INTEGER
        )""",
        # This index holds whole entries, so that a point's lie together on the disk.
        """CREATE INDEX journal_of_point
            ON journal (point, id, tenant, day, kind, amount, document, bill, pay_by, note, transfer)""",
        "CREATE UNIQUE INDEX journal_of_transfer ON journal (transfer) WHERE transfer IS NOT NULL",
        to_format_5.move_payments,
        to_format_5.move_bills,
        *(f"DROP TABLE {table}" for table in ("bills", "payments", "contracts")),
        # Marks on stale bills, and the changes that are still to be reviewed for them.
        """CREATE TABLE marks (
            id INTEGER PRIMARY KEY AUTOINCREMENT, point INTEGER NOT NULL, bill INTEGER NOT NULL UNIQUE,
            difference TEXT NOT NULL
        )""",
        "CREATE INDEX marks_of_point ON marks (point)",
        "CREATE TABLE unreviewed (point INTEGER PRIMARY KEY, since TEXT NOT NULL)",
        "INSERT INTO unreviewed SELECT DISTINCT point, '' FROM documents",
        "CREATE TABLE changed_values (month TEXT PRIMARY KEY)",
        "CREATE TABLE tariffs_seen (named TEXT NOT NULL, since TEXT NOT NULL, digest TEXT NOT NULL)",
        # A summary holds only for the days between two entries.
        "ALTER TABLE summaries ADD holds_from TEXT NOT NULL DEFAULT ''",
        "ALTER TABLE summaries ADD holds_until TEXT NOT NULL DEFAULT ''",
        "CREATE INDEX summaries_from ON summaries (holds_from)",
        "CREATE INDEX summaries_until ON summaries (holds_until)",
        "INSERT OR IGNORE INTO unsettled SELECT id FROM points",
        *_triggers_of_format_5(),
    ),
    6: (
        "CREATE TABLE homes (point INTEGER PRIMARY KEY REFERENCES points, facts TEXT NOT NULL)",
        *(_NOTED.format("homes", event, row, "point") for event, row in _EVENTS),
        to_format_6.find_homes,
        "ALTER TABLE invoices RENAME TO invoices_5",
        """CREATE TABLE invoices (
            point INTEGER NOT NULL REFERENCES points, kind TEXT NOT NULL, start TEXT NOT NULL, figures TEXT NOT NULL,
            own_contract INTEGER NOT NULL, paid_on TEXT, PRIMARY KEY (point, kind, start)
        ) WITHOUT ROWID""",
        "INSERT INTO invoices SELECT point, 'settlement', start, figures, 0, NULL FROM invoices_5",
        "DROP TABLE invoices_5",
        """CREATE TABLE invoice_files (
            point INTEGER NOT NULL REFERENCES points, kind TEXT NOT NULL, start TEXT NOT NULL, name TEXT NOT NULL,
            data BLOB NOT NULL, PRIMARY KEY (point, kind, start)
        )""",
    ),
    7: (
        "CREATE TABLE firm (id INTEGER PRIMARY KEY CHECK (id = 1), details TEXT NOT NULL, logo BLOB NOT NULL)",
        to_format_7.take_over_firm,
        """CREATE TABLE instalments (
            point INTEGER NOT NULL REFERENCES points, tenant INTEGER NOT NULL, follows INTEGER NOT NULL,
            pay_by TEXT NOT NULL, amount INTEGER NOT NULL
        )""",
        "CREATE INDEX instalments_of_point ON instalments (point)",
        *(_NOTED.format("instalments", event, row, "point") for event, row in _EVENTS),
        "CREATE TABLE closed_months (month TEXT PRIMARY KEY, closed_on TEXT NOT NULL) WITHOUT ROWID",
        # Documents saved before this step count as printed.
        "CREATE TABLE unprinted (number INTEGER PRIMARY KEY)",
        """CREATE TABLE invoice_numbers (
            number INTEGER PRIMARY KEY, invoice TEXT NOT NULL, name_key TEXT NOT NULL UNIQUE
        )""",
        # A transfer may be divided, and may enter the books on a later day than its own.
        "ALTER TABLE journal ADD paid_on TEXT",
        "ALTER TABLE journal ADD reverses INTEGER",
        "ALTER TABLE journal ADD separate INTEGER NOT NULL DEFAULT 0",
        "DROP INDEX journal_of_transfer",
        "CREATE INDEX journal_of_transfer ON journal (transfer) WHERE transfer IS NOT NULL",
        "CREATE INDEX journal_reversed ON journal (reverses) WHERE reverses IS NOT NULL",
        "CREATE INDEX journal_typed ON journal (day) WHERE transfer IS NULL AND document IS NULL",
        "DROP INDEX journal_of_point",
        """CREATE INDEX journal_of_point ON journal (
            point, id, tenant, day, kind, amount, document, bill, pay_by, note, transfer, paid_on, reverses, separate
        )""",
        *(f"ALTER TABLE transfers ADD {name} TEXT NOT NULL DEFAULT ''" for name in ("sender_account", "doubt")),
        *(f"ALTER TABLE transfers ADD {name} INTEGER NOT NULL DEFAULT 0" for name in ("assigned", "typed")),
        """UPDATE transfers SET layout = 'MT940'
            WHERE layout = 'account,amount,currency,date,payer,reference,statement,title'""",
        "DROP INDEX transfers_alike",
        "CREATE INDEX transfers_of_day ON transfers (day)",
        "CREATE INDEX transfers_of_sender ON transfers (sender_account) WHERE sender_account != ''",
        *(f"ALTER TABLE summaries ADD {name} INTEGER NOT NULL DEFAULT 0" for name in ("in_advance", "instalments_due")),
        "ALTER TABLE summaries ADD reminded_on TEXT",
        "DROP INDEX summaries_listed",
        "CREATE INDEX summaries_listed ON summaries (listed, name_key, tenant, faults, balance, in_advance, search)",
    ),
}
VERSION = max(MIGRATIONS)
