"""The kinds of import, by name."""

from gasdesk.services.imports.calorific import CalorificPlan
from gasdesk.services.imports.plan import Plan
from gasdesk.services.imports.points import PointsPlan
from gasdesk.services.imports.readings import ReadingsPlan

PLANS: dict[str, type[Plan]] = {"calorific": CalorificPlan, "readings": ReadingsPlan, "points": PointsPlan}
