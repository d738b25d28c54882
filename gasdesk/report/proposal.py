"""A bill or a correction as the clerk sees it before it is saved."""

from gasdesk.accounts.gate import Admitted, Posting
from gasdesk.accounts.journal import total
from gasdesk.base.words import Msg, Text, money, tr
from gasdesk.report.account import changes_table, signed
from gasdesk.report.bill import charge_blocks
from gasdesk.report.document import Block, Total, notes


def proposal_blocks(admitted: Admitted) -> list[Block]:
    """Lay out each document that would be saved, below the doubts about them all."""
    blocks = notes(admitted.doubts, tone="warning")
    for posting in admitted.postings:
        blocks += _correction(admitted, posting) if posting.proposal.before else _bill(posting)
    balance = admitted.postings[-1].document.contents.balance
    return [*blocks, *notes([Msg("The customer's balance will be {balance:zl}.", balance=balance), _plan(admitted)])]


def _bill(posting: Posting) -> list[Block]:
    figures = posting.document.figures
    gas = tr("{m3} m³, {kwh} kWh, group {group}.", m3=figures.m3, kwh=figures.kwh, group=figures.group)
    return [
        Total(tr("This bill"), money(figures.gross), gas),
        *charge_blocks(posting.bill, "", []),
        *_beside_the_total(posting),
    ]


def _correction(admitted: Admitted, posting: Posting) -> list[Block]:
    proposal = posting.proposal
    name = tr("Correction of bill no. {number}", number=admitted.before.label(proposal.corrected.bill_number))
    head = Total(name, signed(proposal.charge), str(proposal.reason))
    return [head, changes_table(proposal.old_figures, proposal.due.figures), *_beside_the_total(posting)]


def _beside_the_total(posting: Posting) -> list[Block]:
    rebates, written_off = posting.document.figures.rebates, posting.proposal.written_off
    barred = Msg(
        "Written off: {amount:zl}, as an undercharge is collected for the last period only.", amount=written_off
    )
    return notes(
        [
            Msg("Rebates, outside VAT: {amount:zl}.", amount=rebates) if rebates else "",
            barred if written_off > 0 else "",
        ]
    )


def _plan(admitted: Admitted) -> Text:
    instalments = admitted.plan.instalments
    if not instalments:
        return admitted.plan.obstacle
    return Msg("Instalments that it plans: {count}, for {total:zl}.", count=len(instalments), total=total(instalments))
