"""What the parts of a bill are called."""

from gasdesk.base.words import Msg

KIND_NAMES = {
    "fuel": Msg("Gas"),
    "subscription": Msg("Subscription"),
    "trade_fee": Msg("Trade fee"),
    "distribution_variable": Msg("Distribution, variable"),
    "distribution_fixed": Msg("Distribution, fixed"),
    "one_off": Msg("One-off fee or bonus"),
    "extra_settlement": Msg("Extra settlement"),
    "extra_reading": Msg("Extra reading"),
    "suspension": Msg("Suspension of supply"),
    "resumption": Msg("Resumption of supply"),
    "other": Msg("Another charge"),
}
KIND_MEANINGS = {
    "fuel": Msg("The seller's charge for the energy in the gas you used."),
    "subscription": Msg("The seller's monthly charge for billing and service, whatever you use."),
    "trade_fee": Msg("A monthly charge of this offer, whatever you use."),
    "distribution_variable": Msg("The network operator's charge for carrying the gas. It is the same at every seller."),
    "distribution_fixed": Msg("The network operator's charge for keeping you connected, whatever you use."),
}
REBATE_NAMES = {
    "no_information": Msg("Rebate: information refused"),
    "late_answer": Msg("Rebate: late answer"),
    "no_access": Msg("Rebate: access to records refused"),
    "quality": Msg("Rebate: the operator's quality"),
}
EVIDENCE_NAMES = {
    "primary": Msg("official"),
    "reported": Msg("second-hand"),
    "derived": Msg("derived"),
    "assumed": Msg("assumed"),
    "own": Msg("your own"),
    "estimated": Msg("an estimate"),
}
SOURCE_NAMES = {"operator": Msg("the operator's"), "customer": Msg("the customer's"), "estimate": Msg("estimated")}
USE_NAMES = {"actual": Msg("actual use"), "estimated": Msg("estimated use"), "forecast": Msg("forecast use")}
GAS_USE_NAMES = {"cooker": Msg("Cooker"), "hot_water": Msg("Cooker and hot water"), "heating": Msg("Heating")}
