"""fmea schema"""

import argparse
import json

from fmeakit.cli.parsing import Commands, add_command
from fmeakit.formats.study_file import json_schema
from fmeakit.i18n import _


def register(commands: Commands) -> None:
    add_command(
        commands, "schema", run, _("Print the JSON Schema of the study file."), ["fmea schema > study.schema.json"]
    )


def run(_options: argparse.Namespace) -> int:
    print(json.dumps(json_schema(), indent=1, ensure_ascii=False))
    return 0
