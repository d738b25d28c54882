import csv

import pytest


@pytest.fixture
def table(tmp_path):
    """A file of bytes, or of lines with semicolons."""

    def write(content):
        (tmp_path / "table").write_bytes(content if isinstance(content, bytes) else content.encode())
        return tmp_path / "table"

    return write


@pytest.fixture
def bills(run, table, tmp_path):
    """A batch's rows, with what the command said."""

    def command(content, *options):
        done = run("batch", table(content), "--out", tmp_path / "bills.csv", *options)
        if done.status < 2:
            done.rows = list(csv.DictReader((tmp_path / "bills.csv").read_text("utf-8").splitlines()))
            done.gross = [row["gross"] for row in done.rows]
        return done

    return command


@pytest.fixture
def imported(run, table):
    """An import's counts. `said` is all that it wrote, and `stored` the readings or points afterwards."""

    def command(kind, content, *options):
        done = run(kind, "import", table(content), "--json", *(["--point", "A"] * (kind == "readings")), *options)
        done.said = " ".join((done.err + " ".join(error["text"] for error in done.json.get("errors", []))).split())
        done.refused = [error["field"] for error in done.json.get("errors", []) if error["field"] != "file"]
        done.refused += [f"row[{row['row']}]" for row in done.json.get("unused", []) if row["status"] == "refused"]
        if kind in ("readings", "points"):
            done.listed = run(kind, "list", "--json").json
            done.stored = [float(row["m3"]) if "m3" in row else row["point"] for row in done.listed]
        if done.status == 0:
            parts = ("new", "unchanged", "conflict", "refused", "passed_over")
            assert done.json["read"] == sum(done.json[key] for key in parts)
        return done

    return command
