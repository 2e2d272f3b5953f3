"""fmea restore"""

import argparse
from pathlib import Path

from fmeakit.cli.output import say
from fmeakit.cli.parsing import Commands, add_command, add_data
from fmeakit.i18n import _


def register(commands: Commands) -> None:
    summary = _("Fill an empty database, SQLite or PostgreSQL, from a backup.")
    parser = add_command(commands, "restore", run, summary, ["fmea restore fmea-backup.zip --data restored"])
    parser.add_argument("file", type=Path, metavar="BACKUP.zip", help=_("a file that fmea backup wrote"))
    add_data(parser)


def run(options: argparse.Namespace) -> int:
    from fmeakit.server import backup, startup
    from fmeakit.server.config import read_config

    config = read_config(options.data)
    startup.start(config, migrate=False)
    with startup.database_errors(config):
        manifest = backup.restore(options.file, config)
    say(manifest.in_words())
    say(_("Restored: {file}").format(file=options.file))
    from fmeakit.server.models import Account

    for account in Account.objects.filter(is_local=True, password__startswith="!") if config.is_team else ():
        say(
            _("The account that used the printed link has no password. Set one with: fmea admin {name}").format(
                name=account.username
            )
        )
    return 0
