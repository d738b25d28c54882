"""A process killed at a random moment leaves the data as before or as after.

GASDESK_KILLS sets the number of kills for each kind of work.
"""

import os
import random
import shutil
import sqlite3
import subprocess
import sys
import time
from collections import Counter
from contextlib import closing

import pytest

from gasdesk.services.workspace import Workspace
from tests.support import DATA

KILLS = int(os.environ.get("GASDESK_KILLS", "3"))
START = """
import gasdesk
from gasdesk.catalog import drafts
from gasdesk.services.workspace import Workspace
from gasdesk.services.imports.kinds import PLANS
from gasdesk.readers.tables.reader import Table
from gasdesk.readers.tables.sources import from_text
workspace = Workspace()
"""
# The database to start from, what to prepare, and the work that is killed.
WORK = {
    "import": (
        2,
        """rows = "".join(f"P{at // 9},2026-01-0{at % 9 + 1},{at}\\n" for at in range(900))
plan = PLANS["readings"](workspace, Table(from_text("point,date,m3\\n" + rows), PLANS["readings"].kind))""",
        "plan.commit()",
    ),
    "saving a correction": (
        2,
        'point = gasdesk.DeliveryPoint("Źródlana 4/2"); point.account()',
        "point.correct(1, factor=11)",
    ),
    "saving a month": (
        4,
        """for at in range(25):
    point = gasdesk.DeliveryPoint(f"P{at}").create({"seller": "nida-media", "factor": 11})
    point.add_reading({"date": "2026-06-01", "m3": 0}); point.add_reading({"date": "2026-07-01", "m3": 9})""",
        'gasdesk.run("2026-06", save=True)',
    ),
    "saving corrections": (
        4,
        """points = [gasdesk.DeliveryPoint(f"P{at}").create({"seller": "nida-media", "factor": 11}) for at in range(25)]
for point in points:
    point.add_reading({"date": "2026-06-01", "m3": 0}); point.add_reading({"date": "2026-07-01", "m3": 9})
gasdesk.run("2026-06", save=True)
for point in points:
    point.add_reading({"date": "2026-07-01", "m3": 8}, replace=True)""",
        'assert len(gasdesk.correct_points(save=True)["corrections"]) == 25',
    ),
    "importing payments": (
        4,
        """rows = "".join(f"2026-12-01,{at}.50,Rachunek {at % 9}\\n" for at in range(600))
plan = PLANS["payments"](workspace, Table(from_text("date,amount,title\\n" + rows), PLANS["payments"].kind))""",
        "plan.commit()",
    ),
    "saving a tariff": (
        2,
        """data = drafts.successor(workspace.catalog.tariff("psg-14"), workspace.catalog); workspace.own.save(data)""",
        'workspace.own.save(data | {"name": "changed"})',
    ),
    "migration": (1, "", "workspace.calorific.all()"),
    "migration to the journal": (4, "", "workspace.calorific.all()"),
}


def contents(home):
    with closing(sqlite3.connect(home / "gasdesk.sqlite")) as connection:
        assert connection.execute("PRAGMA integrity_check").fetchone() == ("ok",)
        dump = (*connection.iterdump(), *connection.execute("PRAGMA user_version"))
    with closing(Workspace(home)) as workspace:
        assert workspace.calorific.all() and not workspace.catalog.problems
    return dump, tuple(path.read_bytes() for path in sorted(home.glob("tariffs/*.toml")))


@pytest.mark.parametrize("name", WORK)
def test_killed_work_is_done_or_not_done(name, home):
    version, prepare, work = WORK[name]

    def attempt(code, kill_after=None):
        shutil.rmtree(home, ignore_errors=True)
        home.mkdir()
        shutil.copy(DATA / "formats" / f"database-{version}.sqlite", home / "gasdesk.sqlite")
        script = f"{START}\n{prepare}\nprint(flush=True)\n{code}\nprint(flush=True)"
        with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE) as child:
            assert child.stdout.readline()
            started = time.perf_counter()
            if kill_after is None:
                assert child.stdout.readline()
            else:
                time.sleep(kill_after)
                child.kill()
            took = time.perf_counter() - started
        return contents(home), took

    (before, _), (after, length) = attempt(""), attempt(work)
    assert before != after
    moments = random.Random(name)
    found = Counter(attempt(work, moments.uniform(0, length * 1.2))[0] for _ in range(KILLS))
    print(f"{name}: {found[before]} as before, {found[after]} as after")
    assert set(found) <= {before, after}
