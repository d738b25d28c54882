"""The schema, as numbered steps. A released step never changes: add another, and an example in tests/data/formats."""

_NOTED = "CREATE TRIGGER {0}_{1} AFTER {1} ON {0} BEGIN INSERT OR IGNORE INTO unsettled VALUES ({2}.{3}); END"
_NOTE_CHANGES = tuple(
    _NOTED.format(table, event, row, "id" if table == "points" else "point")
    for table in ("points", "contracts", "readings", "payments", "bills", "handovers")
    for event, row in (("insert", "NEW"), ("update", "NEW"), ("delete", "OLD"))
)

MIGRATIONS: dict[int, tuple[str, ...]] = {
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
}
VERSION = max(MIGRATIONS)
