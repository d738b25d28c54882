"""The one gate that every bill and correction passes before it is saved, by whatever route it came.

It refuses what would break the account, lists the doubts, and makes each document with its entries in the journal.
"""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date, timedelta
from typing import NamedTuple

from gasdesk.accounts import journal
from gasdesk.accounts.account import Account, Days, not_billed
from gasdesk.accounts.documents import Contents, SavedDocument, label_for
from gasdesk.accounts.doubts import doubts_about
from gasdesk.accounts.instalments import Plan, plan_for
from gasdesk.accounts.journal import Entry
from gasdesk.accounts.marks import stale_bills, stale_text
from gasdesk.accounts.proposals import Proposal
from gasdesk.accounts.settlement import with_balance
from gasdesk.base.days import DAY
from gasdesk.base.problems import Problem, Refused, refusal
from gasdesk.base.rounding import ZERO
from gasdesk.base.words import Joined, Msg, Text
from gasdesk.base.working_days import working_day_from
from gasdesk.billing.bill import Bill
from gasdesk.billing.notices import Notice
from gasdesk.points.handovers import BILLED_ELSEWHERE
from gasdesk.points.usual_use import Usual, usual_use


class Issuing(NamedTuple):
    """The state of the firm's books as documents are about to be saved."""

    day: date
    days_to_pay: int
    next_number: int
    last_issued: date | None
    """The day of the last document in the books."""

    @property
    def pay_by(self) -> date:
        """The day to pay of a bill that is issued now."""
        return working_day_from(self.day + timedelta(self.days_to_pay))

    def after(self, count: int) -> "Issuing":
        """Return the same once that many documents have taken their numbers."""
        return self._replace(next_number=self.next_number + count)


class Posting(NamedTuple):
    """One document, ready to be stored."""

    proposal: Proposal
    document: SavedDocument
    entries: list[Entry]
    doubts: list[Notice]
    usual: Usual | None

    @property
    def bill(self) -> Bill:
        """A new bill as it is printed, with the payments and the balance that it states."""
        return self.proposal.due.parts[-1]._replace(request=self.document.contents.request)


class Admitted(NamedTuple):
    """Documents that are saved together: one bill, or all of a point's corrections."""

    before: Account
    after: Account
    postings: list[Posting]
    plan: Plan = Plan()
    """The instalments that a bill plans until the next."""

    @property
    def doubts(self) -> list[Text]:
        """What a person must accept before these are saved in bulk."""
        texts = {str(doubt.text): doubt.text for posting in self.postings for doubt in posting.doubts}
        return list(texts.values())


def admit(account: Account, proposals: Sequence[Proposal], issuing: Issuing, asked_for: int | None = None) -> Admitted:
    """Let the proposals in, or refuse them all. `asked_for` is the bill whose correction a person asked for."""
    account.closed.check_open(issuing.day, "date")
    for proposal in proposals:
        if proposal.before is None:
            check_place(account, proposal.due.days)
    _check_no_bill_is_left_stale(account, proposals)

    # The entries come first, since each document states the balance after all of them.
    numbered = list(enumerate(proposals, issuing.next_number))
    entries = {number: _entries(proposal, number, issuing) for number, proposal in numbered}
    new_entries = [entry for own_entries in entries.values() for entry in own_entries]
    with_entries = replace(account, entries=[*account.entries, *new_entries], marked=frozenset())

    lead = asked_for or (proposals[0].before.bill_number if proposals[0].before else None)
    postings = []
    for number, proposal in numbered:
        usual = usual_use(account.context, proposal.due.parts) if proposal.due.parts else None
        doubts = doubts_about(account, proposal, usual, issuing.day, issuing.last_issued)
        contents = _contents(account, with_entries, proposal, doubts, issuing)
        document = _document(proposal, contents, number, issuing, _pay_by(with_entries, proposal, issuing), lead)
        postings.append(Posting(proposal, document, entries[number], doubts, usual))
    documents = [*account.documents, *(posting.document for posting in postings)]
    after = replace(with_entries, documents=documents)
    if not _plans_instalments(after, proposals[-1]):
        return Admitted(account, after, postings)
    plan = plan_for(after, issuing.day, issuing.days_to_pay)
    return Admitted(account, replace(after, planned=[*after.planned, *plan.instalments]), postings, plan)


def _plans_instalments(account: Account, proposal: Proposal) -> bool:
    return proposal.before is None and not proposal.is_followed and proposal.tenant == account.present_tenant


# What is refused


def check_place(account: Account, days: Days) -> None:
    """Gas once: a new bill goes on from the last, or fills a gap from one of the gap's ends."""
    bill = account.bill_covering(days)
    if bill:
        text = Msg("Bill no. {number} already covers {first} – {last}. Correct it, or choose other readings.")
        raise refusal("readings", text(number=account.label(bill.bill_number), first=bill.start, last=bill.end - DAY))
    billed_to = account.point.details.billed_to
    if billed_to and account.opening and days.start < account.opening:
        raise refusal("readings", BILLED_ELSEWHERE(day=billed_to))
    if not account.standing and not billed_to:
        return  # A point's very first bill may start anywhere. Any days before it then show as a gap.
    for stretch in account.unbilled:
        if _skips_start_of(account, stretch, days):
            skipped = Days(stretch.start, min(days.start, stretch.end))
            text = Msg("Start from the reading of {day}, or those days would be lost.")
            raise refusal("readings", Joined(not_billed(skipped), text(day=account.point.read_on(stretch.start))))


def _skips_start_of(account: Account, stretch: Days, days: Days) -> bool:
    """Tell whether the bill would leave the stretch's first days behind. A gap may be filled from its far end too."""
    if days.start <= stretch.start:
        return False
    if stretch not in account.gaps:
        return True
    inside_the_gap = days.start < stretch.end
    return inside_the_gap and days.end != stretch.end


def _check_no_bill_is_left_stale(account: Account, proposals: Sequence[Proposal]) -> None:
    """Marked bills are corrected together, before the next bill is saved."""
    corrected = {proposal.before.bill_number for proposal in proposals if proposal.before}
    left = stale_bills(replace(account, marked=account.marked - corrected)) if account.marked - corrected else []
    if left:
        raise Refused(*(Problem("number", stale_text(account, stale)) for stale in left))


# What is saved


def _entries(proposal: Proposal, number: int, issuing: Issuing) -> list[Entry]:
    """A document's lines in the journal. They add up to the proposal's charge."""
    fees = proposal.difference_in_fees
    bill = proposal.before.bill_number if proposal.before else number
    kind = "correction" if proposal.before else "bill"
    main = Entry(proposal.tenant, issuing.day, kind, proposal.difference - fees, number, bill, issuing.pay_by)
    others = {"fee": fees, "write_off": ZERO - proposal.written_off, "rebate": ZERO - proposal.due.figures.rebates}
    return [main, *(main._replace(kind=kind, amount=amount) for kind, amount in others.items() if amount)]


def _pay_by(after: Account, proposal: Proposal, issuing: Issuing) -> date:
    """Return the day to print. A correction that charges nothing more gives no more time, so it keeps the old day."""
    if proposal.before is None or proposal.charge > 0:
        return issuing.pay_by
    debts = [debt for debt in after.position(proposal.tenant, issuing.day).debts if not debt.is_instalment]
    own_debts = [debt for debt in debts if debt.bill_number == proposal.before.bill_number]
    return min((debt.pay_by for debt in own_debts or debts), default=proposal.before.pay_by)


def _contents(before: Account, after: Account, proposal: Proposal, doubts: list[Notice], issuing: Issuing) -> Contents:
    due, customer = proposal.due, before.point.tenancies[proposal.tenant].who
    request = due.request if proposal.before else with_balance(before, due.request, due.days, issuing.day)
    codes = dict.fromkeys([*due.figures.notices, *(doubt.code for doubt in doubts)])
    customers_journal = after.journal(proposal.tenant)
    return Contents(
        figures=due.figures._replace(notices=tuple(codes)),
        request=request,
        overrides=due.overrides,
        balance=journal.balance(customers_journal, issuing.day),
        paid=journal.paid(customers_journal, issuing.day),
        customer=customer.customer,
        tax_id=customer.tax_id,
        point=before.point.details.name,
    )


def _document(
    proposal: Proposal, contents: Contents, number: int, issuing: Issuing, pay_by: date, lead: int | None
) -> SavedDocument:
    corrects = proposal.before.bill_number if proposal.before else None
    return SavedDocument(
        number=number,
        label=label_for(number, issuing.day),
        corrects=corrects,
        tenant=proposal.tenant,
        issued=issuing.day,
        pay_by=pay_by,
        start=proposal.due.days.start,
        end=proposal.due.days.end,
        month=proposal.month,
        saved_with=issuing.next_number,
        led_by=None if lead == corrects else lead,
        unconfirmed=False,
        load=lambda _number: contents,
    )
