"""The questions that a delivery point can be asked. Each reads its own input, for the window and the library alike."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from decimal import Decimal
from typing import Annotated, Any

from gasdesk.base.days import Month
from gasdesk.base.model import Model, named
from gasdesk.base.parsing import parse_month
from gasdesk.base.validation import Day, Flag, Money, Name, bounded, count, validated
from gasdesk.billing.request import Capacity, Dial, Volume
from gasdesk.planning import estimates, forecast, prepaid, qualification
from gasdesk.planning.answer import Answer
from gasdesk.planning.setting import Setting


class Question(Model, ABC):
    @abstractmethod
    def answer(self, setting: Setting) -> Answer: ...


class Period(Model):
    start: Day = named("from")
    end: Day = named("to")


class NextGroup(Question):
    qualifying: Day

    def answer(self, setting: Setting) -> Answer:
        return qualification.next_group(setting, self.qualifying)


class BillingChoice(Question):
    group: Name
    filed: Day
    qualifying: Day

    def answer(self, setting: Setting) -> Answer:
        return qualification.billing_choice(setting, self.group, self.filed, self.qualifying)


class Overrun(Question):
    month: Annotated[Month, parse_month]
    first_peak: Capacity
    second_peak: Capacity
    declared: Capacity | None = None

    def answer(self, setting: Setting) -> Answer:
        return qualification.overrun(setting, self.month, self.first_peak, self.second_peak, self.declared)


class Declaration(Question):
    annual_m3: Volume
    qualifying: Day
    informed: Day
    filed: Day

    def answer(self, setting: Setting) -> Answer:
        return qualification.declaration(setting, self.annual_m3, self.qualifying, self.informed, self.filed)


class WrongDeclaration(Period, Question):
    otherwise: Name

    def answer(self, setting: Setting) -> Answer:
        return qualification.wrong_declaration(setting, self.start, self.end, self.otherwise)


class Forecast(Period, Question):
    def answer(self, setting: Setting) -> Answer:
        return forecast.forecast(setting, self.start, self.end)


class Instalments(Question):
    start: Day = named("from")
    number: Annotated[int, count(1, 365)] = named("count", default=12)
    by_use: Flag = False
    proposed: Money | None = None

    def answer(self, setting: Setting) -> Answer:
        return forecast.instalments(setting, self.start, self.number, self.by_use, self.proposed)


class Estimate(Period, Question):
    faulty: Flag = False

    def answer(self, setting: Setting) -> Answer:
        return estimates.estimate(setting, self.start, self.end, self.faulty)


class CheckReading(Question):
    day: Day
    checked_on: Day
    checked_m3: Dial
    most_m3_h: Annotated[Decimal, bounded("0.01", 100_000, "m³/h")]

    def answer(self, setting: Setting) -> Answer:
        return estimates.check_reading(setting, self.day, self.checked_on, self.checked_m3, self.most_m3_h)


class TopUp(Question):
    day: Day
    amount: Money

    def answer(self, setting: Setting) -> Answer:
        return prepaid.top_up(setting, self.day, self.amount)


class Remainder(Question):
    def answer(self, setting: Setting) -> Answer:
        return prepaid.remainder(setting)


QUESTIONS: dict[str, type[Question]] = {
    "instalments": Instalments,
    "forecast": Forecast,
    "estimate": Estimate,
    "check_reading": CheckReading,
    "next_group": NextGroup,
    "billing_choice": BillingChoice,
    "overrun": Overrun,
    "declaration": Declaration,
    "wrong_declaration": WrongDeclaration,
    "top_up": TopUp,
    "remainder": Remainder,
}


def ask(setting: Setting, question: str, data: Mapping[str, Any]) -> Answer:
    return validated(QUESTIONS[question], data).answer(setting)
