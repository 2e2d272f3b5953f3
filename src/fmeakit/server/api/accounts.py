"""Administering accounts. An administrator has no role in a study by that alone."""

import msgspec
from django.db import transaction

from fmeakit.i18n import _
from fmeakit.server.accounts.people import plain_username
from fmeakit.server.accounts.signing_in import Caller
from fmeakit.server.api.routing import route
from fmeakit.server.api.session import Body, Name
from fmeakit.server.models import Account
from fmeakit.server.problems import not_found, out_of_turn
from fmeakit.server.studies import members


class AccountShown(msgspec.Struct, frozen=True):
    username: str
    name: str
    is_admin: bool
    is_active: bool


class AccountChange(Body, frozen=True):
    """On deactivating, `successor` takes over the studies that would be left with no owner."""

    is_admin: bool | None = None
    is_active: bool | None = None
    successor: Name | None = None


def account_named(username: str, *, even_inactive: bool = False) -> Account:
    account = Account.objects.filter(username=plain_username(username)).first()
    if account is None or not (account.is_active or even_inactive):
        raise not_found(
            _("There is no account “{name}”. Check the user name, or send an invitation link.").format(name=username)
        )
    return account


@route("GET", "/accounts", "administrator")
def list_accounts() -> list[AccountShown]:
    """All accounts"""
    return [_shown(account) for account in Account.objects.order_by("username")]


@route("PATCH", "/accounts/{username}", "administrator")
def change_account(caller: Caller, username: str, body: AccountChange) -> AccountShown:
    """Deactivate or reactivate an account, or change whether it administers"""
    account = account_named(username, even_inactive=True)
    if (account == caller.account or account.is_local) and False in (body.is_admin, body.is_active):
        raise out_of_turn(_("That would lock out you or the owner of this installation. Ask another administrator."))
    with transaction.atomic():
        if body.is_active is False:
            members.deactivate(account, account_named(body.successor) if body.successor else None, caller.account)
        account.is_active = account.is_active or bool(body.is_active)
        account.is_admin = account.is_admin if body.is_admin is None else body.is_admin
        account.save(update_fields=["is_active", "is_admin"])
    return _shown(account)


def _shown(account: Account) -> AccountShown:
    return AccountShown(account.username, account.name, account.is_admin, account.is_active)
