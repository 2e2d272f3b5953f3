"""Random ids, and the secrets in links and API tokens. Of a secret only the digest is stored."""

import hashlib
import secrets


def new_secret() -> str:
    return secrets.token_urlsafe(32)


def digest_of(secret: str) -> str:
    """A fast hash will do, since 256 random bits cannot be guessed as a password can."""
    return hashlib.sha256(secret.encode("utf-8", "replace")).hexdigest()


def new_id() -> str:
    return secrets.token_hex(8)
