from argparse import Namespace

from gasdesk.base.problems import excerpt, refusal
from gasdesk.base.validation import given
from gasdesk.base.words import Msg, show
from gasdesk.cli.common import say
from gasdesk.services.firm import set_firm, stored_firm
from gasdesk.services.workspace import Workspace


def _as_typed(value: object) -> str:
    return str(value).lower() if isinstance(value, bool) else show(value)


def run(workspace: Workspace, options: Namespace) -> None:
    firm = stored_firm(workspace)
    for setting in options.settings:
        if "=" not in setting:
            raise refusal("firm", Msg("“{text}” must be a key, “=”, and a value.", text=excerpt(setting)))
    if options.settings or options.logo:
        changes = dict(setting.split("=", 1) for setting in options.settings)
        firm = set_firm(workspace, given(firm) | changes, options.logo)
    say(options, firm.model_dump(), "\n".join(f"{key}={_as_typed(value)}" for key, value in firm))
