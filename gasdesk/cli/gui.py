import os
import sys
from argparse import Namespace

from gasdesk.base.problems import NOT_A_RECORD, refusal
from gasdesk.base.words import Msg
from gasdesk.services.workspace import Workspace


def run(workspace: Workspace, options: Namespace) -> int:
    request = None
    if options.request:
        from gasdesk.cli.common import request_data  # with pydantic, which the window need not wait for

        request = request_data(options.request)
    if request is not None and not isinstance(request, dict):
        raise refusal("request", NOT_A_RECORD)
    if sys.platform == "linux" and not any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"))):
        if not options.screenshot:
            raise refusal("", Msg("There is no screen to open the window on. See “gasdesk --help” for the commands."))
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
    try:
        from gasdesk.ui.app import launch, take_picture
    except ImportError as error:
        text = Msg("The window needs a system library: {cause}. “python3 packaging/start.py” says how to install it.")
        raise refusal("", text(cause=str(error))) from None
    lang = getattr(options, "lang", None)
    if options.screenshot:
        take_picture(workspace, request, lang, options.screenshot)
        return 0
    return launch(workspace, request, lang, options.files)
