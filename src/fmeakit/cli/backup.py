"""fmea backup"""

import argparse
from pathlib import Path

import fmeakit
from fmeakit.cli.output import say
from fmeakit.cli.parsing import Commands, add_command, add_data, protect_new_file
from fmeakit.i18n import _


def register(commands: Commands) -> None:
    summary = _("Write all the server's studies, history and accounts to one file.")
    parser = add_command(commands, "backup", run, summary, ["fmea backup fmea-backup.zip"])
    parser.add_argument("file", type=Path, metavar="BACKUP.zip", help=_("the file to write"))
    parser.add_argument("--force", action="store_true", help=_("replace the file if it exists"))
    add_data(parser)


def run(options: argparse.Namespace) -> int:
    from fmeakit.server import backup, startup
    from fmeakit.server.config import DATABASE_FILE, read_config

    config = read_config(options.data)
    protect_new_file(options.file, force=options.force)
    if not config.is_team and not (config.data / DATABASE_FILE).exists():
        raise fmeakit.FmeaError(_("{folder}: there is no database here. Check --data.").format(folder=config.data))
    if options.file.resolve().name.startswith(DATABASE_FILE):
        raise fmeakit.FmeaError(
            _("{file}: this is the file being read. Choose another name.").format(file=options.file)
        )
    startup.start(config, migrate=False)
    with startup.database_errors(config):
        manifest = backup.back_up(options.file)
    say(manifest.in_words())
    say(_("Written: {file}").format(file=options.file))
    return 0
