"""How one installation is set up: alone on SQLite, or for a team on PostgreSQL."""

import hashlib
import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import dj_database_url
import platformdirs

from fmeakit.errors import FmeaError
from fmeakit.i18n import _

DATABASE_FILE = "fmeakit.sqlite3"
LOOPBACK = ("127.0.0.1", "localhost", "[::1]")


@dataclass(frozen=True, kw_only=True)
class Config:
    """`url` is the address that people open, where a proxy stands between them and the server."""

    data: Path
    database_url: str = ""
    url: str = ""
    trusted_proxy: str = "127.0.0.1"
    upload_bytes: int = 50 * 2**20

    @property
    def is_team(self) -> bool:
        return bool(self.database_url)

    @property
    def is_secure(self) -> bool:
        return self.url.startswith("https:")

    def django_settings(self) -> dict[str, Any]:
        host = urlsplit(self.url).hostname or ""
        # Browsers share cookies between the ports of a host, so two data folders must not share a name.
        name = "fmea" if self.is_team else f"fmea-{hashlib.sha256(bytes(self.data)).hexdigest()[:8]}"
        prefix = "__Host-" if self.is_secure else ""
        return {
            "FMEA": self,
            "DATABASES": {"default": self._database() | {"CONN_MAX_AGE": None, "CONN_HEALTH_CHECKS": True}},
            "ALLOWED_HOSTS": [*LOOPBACK, *([f"[{host}]" if ":" in host else host] if host else [])],
            "CSRF_TRUSTED_ORIGINS": [self.url] if self.url else [],
            "SESSION_COOKIE_NAME": f"{prefix}{name}-session",
            "CSRF_COOKIE_NAME": f"{prefix}{name}-csrf",
            "SESSION_COOKIE_SECURE": self.is_secure,
            "CSRF_COOKIE_SECURE": self.is_secure,
            "SECURE_HSTS_SECONDS": 365 * 24 * 3600 if self.is_secure else 0,
        }

    def _database(self) -> dict[str, Any]:
        if not self.is_team:
            return {
                "ENGINE": "django.db.backends.sqlite3",
                "NAME": self.data / DATABASE_FILE,
                # A transaction takes the write lock at once, and a commit waits for the disk.
                "OPTIONS": {"transaction_mode": "IMMEDIATE", "timeout": 60, "init_command": "PRAGMA synchronous=FULL"},
            }
        try:
            database = dict(dj_database_url.parse(self.database_url))
        except ValueError:
            database = {}
        if database.get("ENGINE") != "django.db.backends.postgresql" or not database.get("NAME"):
            raise FmeaError(_("FMEA_DATABASE_URL must look like postgresql://USER:PASSWORD@HOST:5432/DATABASE."))
        options: Any = database.get("OPTIONS", {})
        return database | {"OPTIONS": {"connect_timeout": 5, **options}}


def read_config(data: Path | None, environment: Mapping[str, str] = os.environ) -> Config:
    database_url, url = (environment.get(name, "").strip() for name in ("FMEA_DATABASE_URL", "FMEA_URL"))
    if database_url and data:
        raise FmeaError(_("FMEA_DATABASE_URL names the database, so --data would be ignored. Leave out one of them."))
    megabytes = environment.get("FMEA_MAX_UPLOAD_MB", "").strip() or "50"
    if not (megabytes.isdecimal() and 1 <= int(megabytes) <= 500):
        raise FmeaError(_("FMEA_MAX_UPLOAD_MB must be a whole number from 1 to 500."))
    return Config(
        data=(data or platformdirs.user_data_path("fmeakit", appauthor=False)).resolve(),
        database_url=database_url,
        url=_origin(url) if url and database_url else "",
        trusted_proxy=environment.get("FMEA_TRUSTED_PROXY", "").strip() or Config.trusted_proxy,
        upload_bytes=int(megabytes) * 2**20,
    )


def _origin(url: str) -> str:
    """As a browser spells it in the Origin header."""
    try:
        parts = urlsplit(url.lower())
        usual = {"http": 80, "https": 443}[parts.scheme]
        if parts.hostname and not (parts.path.strip("/") or parts.query or parts.username):
            host = f"[{parts.hostname}]" if ":" in parts.hostname else parts.hostname.encode("idna").decode()
            return f"{parts.scheme}://{host}" + ("" if parts.port in (None, usual) else f":{parts.port}")
    except (KeyError, ValueError):
        pass
    raise FmeaError(_("FMEA_URL must be an address with no path, such as https://fmea.example.com."))


def current() -> Config:
    from django.conf import settings

    config: Config = getattr(settings, "FMEA")  # noqa: B009
    return config
