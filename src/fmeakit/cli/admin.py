"""fmea admin"""

import argparse
import getpass
import sys

import fmeakit
from fmeakit.cli.output import say
from fmeakit.cli.parsing import Commands, add_command, add_data
from fmeakit.i18n import _, current_language


def register(commands: Commands) -> None:
    summary = _("Make an administrator of the server, or give an account a new password and that right.")
    parser = add_command(commands, "admin", run, summary, ['fmea admin quality --name "Quality manager"'])
    parser.add_argument(
        "username", metavar=_("USERNAME"), help=_("the password is asked for, or read from standard input")
    )
    parser.add_argument("--name", default="", help=_("the name that history and signatures show"))
    add_data(parser)


def run(options: argparse.Namespace) -> int:
    from django.utils import translation

    from fmeakit.server import startup
    from fmeakit.server.config import read_config

    config = read_config(options.data)
    startup.start(config)
    from fmeakit.server.accounts.people import make_administrator

    password = _password()
    with startup.database_errors(config), translation.override(current_language()):
        is_new = make_administrator(options.username, options.name, password)
    message = (
        _("The administrator “{name}” was made.") if is_new else _("“{name}” is an administrator, with a new password.")
    )
    say(message.format(name=options.username))
    return 0


def _password() -> str:
    """Never an argument, which other users of the computer could see."""
    if not sys.stdin.isatty():
        return sys.stdin.readline().rstrip("\r\n")
    try:
        password = getpass.getpass(_("Password:") + " ")
        if password == getpass.getpass(_("Once more:") + " "):
            return password
    except EOFError:
        pass
    raise fmeakit.FmeaError(_("The two passwords differ. Try again."))
