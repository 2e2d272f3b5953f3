"""fmea new"""

import argparse
from pathlib import Path

import fmeakit
from fmeakit.cli.output import say
from fmeakit.cli.parsing import Commands, add_command, add_profile, protect_new_file
from fmeakit.formats.examples import example_names
from fmeakit.i18n import _


def register(commands: Commands) -> None:
    examples = ["fmea new pump.xlsx --profile gost-r-51814.2", "fmea new latch.fmea.json --example hood-latch"]
    parser = add_command(commands, "new", run, _("Start a study or a blank form, empty or from an example."), examples)
    parser.add_argument(
        "file", type=Path, metavar=_("FILE"), help=_("NAME.fmea.json for a study, NAME.xlsx for a form")
    )
    add_profile(parser)
    parser.add_argument("--example", metavar="NAME", help=", ".join(example_names()))
    parser.add_argument("--force", action="store_true", help=_("replace the file if it exists"))


def run(options: argparse.Namespace) -> int:
    protect_new_file(options.file, force=options.force)
    study = fmeakit.new(profile=options.profile, example=options.example)
    if options.file.suffix.lower() == ".xlsx":
        fmeakit.report(study, options.file, contents="worksheet")
    else:
        fmeakit.save(study, options.file)
    say(_("Written: {file}").format(file=options.file))
    return 0
