"""A running server that holds a small study and a large one, for the benchmarks to share."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import httpx
from studies import write_worksheet

SIZES = (500, 50_000)
_PASSWORD = os.urandom(12).hex()


@contextmanager
def served() -> Iterator[tuple[httpx.Client, dict[int, str]]]:
    """A signed-in client and the studies' ids by size. If FMEA_DATABASE_URL is set, it must name a scratch database."""
    is_team, fmea = bool(os.environ.get("FMEA_DATABASE_URL")), [sys.executable, "-m", "fmeakit"]
    with tempfile.TemporaryDirectory() as folder:
        data = [] if is_team else ["--data", folder]
        subprocess.run([*fmea, "admin", "bench", *data], input=_PASSWORD, text=True, check=True, capture_output=True)
        command = [*fmea, "serve", "--no-browser", "--port", "0", *data]
        with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
            try:
                address = server.stdout.readline().strip().partition("?")[0]
                client = httpx.Client(base_url=address, timeout=300, trust_env=False)
                me = client.post("api/session", json={"username": "bench", "password": _PASSWORD}).raise_for_status()
                client.headers["X-CSRFToken"] = me.json()["csrf"]
                yield client, {rows: _imported(client, Path(folder) / f"{rows}.xlsx", rows) for rows in SIZES}
            finally:
                server.terminate()


def _imported(client: httpx.Client, path: Path, rows: int) -> str:
    write_worksheet(path, rows)
    return client.post("api/imports", files={"file": (path.name, path.read_bytes())}).raise_for_status().json()["id"]
