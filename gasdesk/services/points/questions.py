"""The questions that a delivery point can be asked. Each reads its own input, for the window and the library alike."""

from abc import ABC, abstractmethod
from decimal import Decimal
from typing import Annotated

from pydantic import Field

from gasdesk.accounts.account import Account
from gasdesk.base.days import Month
from gasdesk.base.field_types import Between, Day, Flag, Money, Name, Read, count
from gasdesk.base.jsontext import JsonMapping
from gasdesk.base.parsing import parse_month
from gasdesk.base.validation import Record, validated
from gasdesk.billing.request import Dial
from gasdesk.billing.terms import Capacity, Volume
from gasdesk.points import (
    billing_choice,
    declarations,
    estimates,
    forecast,
    instalments,
    overrun,
    prepaid,
    qualification,
    reading_check,
)
from gasdesk.points.worked_answer import Answer


class Question(Record, ABC):
    @abstractmethod
    def answer(self, account: Account) -> Answer: ...


class Period(Record):
    start: Day = Field(validation_alias="from")
    end: Day = Field(validation_alias="to")


class NextGroup(Question):
    qualifying: Day

    def answer(self, account: Account) -> Answer:
        return qualification.next_group(account.context, self.qualifying)


class BillingChoice(Question):
    group: Name
    filed: Day
    qualifying: Day

    def answer(self, account: Account) -> Answer:
        return billing_choice.billing_choice(account.context, self.group, self.filed, self.qualifying)


class Overrun(Question):
    month: Annotated[Month, Read(parse_month)]
    first_peak: Capacity
    second_peak: Capacity
    declared: Capacity | None = None

    def answer(self, account: Account) -> Answer:
        return overrun.overrun(account.context, self.month, self.first_peak, self.second_peak, self.declared)


class Declaration(Question):
    annual_m3: Volume
    qualifying: Day
    informed: Day
    filed: Day

    def answer(self, account: Account) -> Answer:
        return declarations.declaration(account.context, self.annual_m3, self.qualifying, self.informed, self.filed)


class WrongDeclaration(Period, Question):
    otherwise: Name

    def answer(self, account: Account) -> Answer:
        return declarations.wrong_declaration(account.context, self.start, self.end, self.otherwise)


class Forecast(Period, Question):
    estimated_rates: Flag = False

    def answer(self, account: Account) -> Answer:
        return forecast.forecast(account.context, self.start, self.end, self.estimated_rates)


class Instalments(Question):
    start: Day = Field(validation_alias="from")
    number: Annotated[int, count(1, 365)] = Field(validation_alias="count", default=12)
    by_use: Flag = False
    proposed: Money | None = None
    estimated_rates: Flag = False

    def answer(self, account: Account) -> Answer:
        return instalments.instalments(
            account.context, self.start, self.number, self.by_use, self.proposed, self.estimated_rates
        )


class Estimate(Period, Question):
    faulty: Flag = False

    def answer(self, account: Account) -> Answer:
        return estimates.estimate(account.context, self.start, self.end, self.faulty)


class CheckReading(Question):
    day: Day
    checked_on: Day
    checked_m3: Dial
    most_m3_h: Annotated[Decimal, Between(Decimal("0.01"), 100_000, "m³/h")]

    def answer(self, account: Account) -> Answer:
        return reading_check.check_reading(account.context, self.day, self.checked_on, self.checked_m3, self.most_m3_h)


class TopUp(Question):
    day: Day
    amount: Money

    def answer(self, account: Account) -> Answer:
        return prepaid.top_up(account.context, self.day, self.amount)


class Remainder(Question):
    def answer(self, account: Account) -> Answer:
        payments = [payment for payment in account.payments if payment.tenant == account.present_tenant]
        return prepaid.remainder(account.context, [prepaid.TopUp(payment.day, -payment.amount) for payment in payments])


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


def ask(account: Account, question: str, data: JsonMapping) -> Answer:
    """Answer one of the `QUESTIONS` from the figures given for it."""
    return validated(QUESTIONS[question], data).answer(account)
