"""The kinds of import, by name."""

from gasdesk.services.imports.calorific import CalorificPlan
from gasdesk.services.imports.numbers import NumbersPlan
from gasdesk.services.imports.payments import PaymentsPlan
from gasdesk.services.imports.points import PointsPlan
from gasdesk.services.imports.readings import ReadingsPlan

AnyPlan = CalorificPlan | ReadingsPlan | PointsPlan | PaymentsPlan | NumbersPlan
PLANS: dict[str, type[AnyPlan]] = {
    "calorific": CalorificPlan,
    "readings": ReadingsPlan,
    "points": PointsPlan,
    "payments": PaymentsPlan,
    "numbers": NumbersPlan,
}
