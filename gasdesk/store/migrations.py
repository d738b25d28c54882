"""The schema, as numbered steps. A released step never changes: add another, and an example in tests/data/formats."""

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
}
VERSION = max(MIGRATIONS)
