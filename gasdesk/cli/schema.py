import json
from argparse import Namespace

from gasdesk.services.schemas import json_schema
from gasdesk.services.workspace import Workspace


def run(_workspace: Workspace, options: Namespace) -> None:
    print(json.dumps(json_schema(options.kind), indent=2, ensure_ascii=False))
