"""The offers that a household has noted, in the figures as they were typed. They serve all its homes."""

from contextlib import suppress

from gasdesk.base.problems import Refused
from gasdesk.base.validation import given, validated
from gasdesk.household.offer import Offer
from gasdesk.services.workspace import Workspace


def noted_offers(workspace: Workspace) -> list[Offer]:
    """List them in the order of noting. One that was damaged by hand is left out."""
    offers = []
    for data in workspace.settings.needed("offers", list[object]()):
        with suppress(Refused):
            offers.append(validated(Offer, data))
    return offers


def note_offers(workspace: Workspace, offers: list[Offer]) -> None:
    """Store these in place of all the earlier ones."""
    workspace.settings.update(offers=[given(offer) for offer in offers])
