"""The seller that keeps the accounts: what its bills say of it, and what its customers' contracts start from."""

from typing import Annotated

from gasdesk.base.field_types import Name, Number, OneOf, count
from gasdesk.base.identifiers import BankAccount, TaxId
from gasdesk.base.jsontext import JsonMapping, JsonObject
from gasdesk.base.validation import Record

DAYS_TO_PAY = 14


class Firm(Record):
    name: Name = ""
    address: Name = ""
    tax_id: TaxId = ""
    account: BankAccount = ""
    days_to_pay: Annotated[int, count(0, 365)] = DAYS_TO_PAY

    seller: Name | None = None
    operator: Name | None = None
    area: Name | None = None
    calorific_area: Name | None = None
    factor: Number | None = None
    dates_are: Annotated[str, OneOf("readings", "day_ends")] = "readings"

    def completed(self, contract: JsonMapping) -> JsonObject:
        """A contract's keys, with the firm's where it gives none."""
        data = {key: value for key, value in contract.items() if value is not None}
        if self.seller and "tariff" not in data:
            data.setdefault("seller", self.seller)
        if self.factor and "calorific_area" not in data:
            data.setdefault("factor", self.factor)
        if self.calorific_area and "factor" not in data:
            data.setdefault("calorific_area", self.calorific_area)
        if self.dates_are != "readings":
            data.setdefault("dates_are", self.dates_are)
        network = data.get("distribution", {})
        if (self.operator or self.area) and isinstance(network, dict) and not {"operator", "area"} & set(network):
            usual = {"operator": self.operator, "area": self.area}
            data["distribution"] = {key: value for key, value in usual.items() if value} | network
        return data
