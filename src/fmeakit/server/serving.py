"""The HTTP server. Waitress is made for production and also runs on Windows."""

import errno
import os
import socket
import sys
from collections.abc import Callable
from typing import Any

from django.core.wsgi import get_wsgi_application
from waitress.server import create_server

from fmeakit.errors import FmeaError
from fmeakit.i18n import _
from fmeakit.server.config import Config

USUAL_PORT = 8712
THREADS = 12


def listen(host: str, port: int | None) -> socket.socket:
    """With no port given, the usual one is tried and then any that is free."""
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        return socket.create_server((host, USUAL_PORT if port is None else port), family=family)
    except OSError as error:
        if port is None and error.errno in (errno.EADDRINUSE, errno.EACCES):
            return listen(host, 0)
        message = _("The server cannot listen on {host}:{port} ({reason}). Stop the other program, or change --port.")
        reason = os.strerror(error.errno) if error.errno and error.errno > 0 else error.strerror
        raise FmeaError(message.format(host=host, port=port or USUAL_PORT, reason=reason)) from None


def serve(config: Config, listener: socket.socket, ready: Callable[[], None]) -> None:
    proxy: dict[str, Any] = (
        {"trusted_proxy": config.trusted_proxy, "trusted_proxy_headers": {"x-forwarded-for", "x-forwarded-proto"}}
        if config.url
        else {}
    )
    # Short turns keep edits quick while another thread computes.
    sys.setswitchinterval(0.001)
    server = create_server(
        get_wsgi_application(),
        sockets=[listener],
        threads=THREADS,
        ident="fmeakit",
        connection_limit=500,
        # Up to here the routes refuse a body themselves, and name the limit in the caller's language.
        max_request_body_size=max(2 * config.upload_bytes, 64 * 2**20),
        **proxy,
    )
    ready()
    server.run()
