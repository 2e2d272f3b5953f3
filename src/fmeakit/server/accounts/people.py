"""Making accounts and setting their passwords."""

import getpass
import re
import unicodedata

from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError
from django.db import IntegrityError, transaction

from fmeakit.i18n import _
from fmeakit.server.models import Account, Attempt, Token
from fmeakit.server.problems import invalid, out_of_turn


def plain_username(username: str) -> str:
    return unicodedata.normalize("NFKC", username).strip().casefold()


def new_account(username: str, name: str, password: str) -> Account:
    """Not yet saved, so that the slow hashing is done outside any transaction."""
    account = Account(username=plain_username(username), name=" ".join(name.split()) or username.strip())
    if not re.fullmatch(r"[\w.@+-]{1,150}", account.username) or len(account.name) > 150:
        raise invalid(_("A user name has up to 150 letters, digits and the signs . @ + - _ and no spaces."))
    choose_password(account, password)
    return account


def save_new(account: Account) -> None:
    try:
        with transaction.atomic():
            account.save()
    except IntegrityError:
        raise out_of_turn(_("The user name “{name}” is taken. Choose another.").format(name=account.username)) from None


def choose_password(account: Account, password: str) -> None:
    try:
        validate_password(password, account)
    except ValidationError as error:
        raise invalid(" ".join(error.messages)) from None
    account.set_password(password)


def recover(account: Account) -> None:
    """Save a password that was set without the old one. Whoever held the account before loses its tokens too."""
    account.save()
    Token.objects.filter(account=account).delete()
    Attempt.objects.filter(username=account.username).delete()


def make_administrator(username: str, name: str, password: str) -> bool:
    """Says whether the account is new. One that exists gets the password and the right."""
    account = Account.objects.filter(username=plain_username(username)).first()
    if account is None:
        account = new_account(username, name, password)
        account.is_admin = True
        save_new(account)
        return True
    choose_password(account, password)
    account.is_admin, account.is_active, account.name = True, True, " ".join(name.split())[:150] or account.name
    with transaction.atomic():
        recover(account)
    return False


@transaction.atomic
def local_account() -> Account:
    """The account of whoever owns the data folder. It has no password until they set one."""
    if account := Account.objects.filter(is_local=True).first():
        return account
    try:
        name = getpass.getuser()[:100]
    except (KeyError, OSError, ImportError):
        name = "local"
    username = re.sub(r"[^\w.@+-]", "_", plain_username(name))
    while Account.objects.filter(username=username).exists():
        username += "_"
    account = Account(username=username, name=name, is_admin=True, is_local=True)
    account.set_unusable_password()
    account.save()
    return account
