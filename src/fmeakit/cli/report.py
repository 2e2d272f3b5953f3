"""fmea report"""

import argparse
from pathlib import Path

import fmeakit
from fmeakit.cli.output import Progress, say
from fmeakit.cli.parsing import Commands, add_command, add_input, load_input, protect_input
from fmeakit.i18n import _


def register(commands: Commands) -> None:
    summary = _("Write a page with the summary, charts, findings and worksheet.")
    parser = add_command(commands, "report", run, summary, ["fmea report pump.xlsx -o pump.html --lang ru"])
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="OUT.html", help=_("the file to write"))
    add_input(parser)


def run(options: argparse.Namespace) -> int:
    protect_input(options)
    with Progress(options.file) as progress:
        study = load_input(options, progress)
        progress(_("Writing"))
        fmeakit.report(study, options.output)
    say(_("Written: {file}").format(file=options.output))
    return 0
