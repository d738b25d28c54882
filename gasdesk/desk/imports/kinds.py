"""The kinds of import, by name."""

from gasdesk.desk.imports.calorific import CalorificPlan
from gasdesk.desk.imports.plan import Plan
from gasdesk.desk.imports.points import PointsPlan
from gasdesk.desk.imports.readings import ReadingsPlan

PLANS: dict[str, type[Plan]] = {"calorific": CalorificPlan, "readings": ReadingsPlan, "points": PointsPlan}
