"""The seller that keeps the accounts: what its bills say of it, and what its customers' contracts start from."""

from typing import Annotated

from gasdesk.base.field_types import Flag, Name, Number, OneOf, Paragraph, count
from gasdesk.base.identifiers import BankAccount, TaxId
from gasdesk.base.jsontext import JsonMapping, JsonObject
from gasdesk.base.validation import Record

DAYS_TO_PAY = 14


class Firm(Record):
    """Its own details come first, and then the defaults for a new contract."""

    name: Name = ""
    address: Name = ""
    tax_id: TaxId = ""
    account: BankAccount = ""
    days_to_pay: Annotated[int, count(0, 365)] = DAYS_TO_PAY
    phone: Name = ""
    email: Name = ""
    footer: Paragraph = ""
    formulas: Flag = False
    """Its bills also print each line's formula and source."""

    seller: Name | None = None
    operator: Name | None = None
    area: Name | None = None
    calorific_area: Name | None = None
    factor: Number | None = None
    dates_are: Annotated[str, OneOf("readings", "day_ends")] = "readings"

    @property
    def contact(self) -> str:
        """Its phone and e-mail on one line."""
        return ", ".join(filter(None, [self.phone and f"tel. {self.phone}", self.email]))

    def completed(self, contract: JsonMapping) -> JsonObject:
        """Return a contract's keys, with the firm's defaults where it gives none."""
        data = {key: value for key, value in contract.items() if value is not None}
        if self.seller and "tariff" not in data:
            data.setdefault("seller", self.seller)
        if self.dates_are != "readings":
            data.setdefault("dates_are", self.dates_are)
        return data | self._way_to_a_factor(data) | self._distribution(data)

    def _way_to_a_factor(self, contract: JsonMapping) -> JsonObject:
        if "factor" in contract or "calorific_area" in contract:
            return {}
        if self.factor:
            return {"factor": self.factor}
        return {"calorific_area": self.calorific_area} if self.calorific_area else {}

    def _distribution(self, contract: JsonMapping) -> JsonObject:
        """The firm's operator and area, unless the contract names either. Its typed rates stay."""
        defaults = {key: value for key, value in (("operator", self.operator), ("area", self.area)) if value}
        typed = contract.get("distribution", {})
        if not defaults or not isinstance(typed, dict) or typed.keys() & {"operator", "area"}:
            return {}
        return {"distribution": defaults | typed}
