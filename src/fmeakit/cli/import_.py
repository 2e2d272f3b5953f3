"""fmea import"""

import argparse
from pathlib import Path

import fmeakit
from fmeakit.cli.output import Progress, say
from fmeakit.cli.parsing import Commands, add_command, add_input, load_input, protect_new_file
from fmeakit.i18n import _


def register(commands: Commands) -> None:
    parser = add_command(
        commands, "import", run, _("Turn a worksheet into a study file."), ["fmea import pump.xlsx -o pump.fmea.json"]
    )
    parser.add_argument(
        "-o", "--output", type=Path, required=True, metavar="STUDY.fmea.json", help=_("the file to write")
    )
    parser.add_argument("--force", action="store_true", help=_("replace the file if it exists"))
    add_input(parser)


def run(options: argparse.Namespace) -> int:
    protect_new_file(options.output, force=options.force)
    with Progress(options.file) as progress:
        study = load_input(options, progress)
        progress(_("Writing"))
        fmeakit.save(study, options.output)
        analysis = fmeakit.analyze(study)
    from fmeakit.cli.terminal import Terminal

    Terminal(everything=False).show_import(options.file.name, study, analysis)
    say(_("Written: {file}").format(file=options.output))
    return 0
