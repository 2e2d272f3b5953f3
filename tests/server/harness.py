"""Real servers for the tests: `fmea serve` processes and a PostgreSQL cluster, all on loopback."""

import itertools
import os
import shutil
import socket
import sqlite3
import ssl
import subprocess
import sys
import tempfile
from contextlib import closing
from pathlib import Path
from urllib.parse import parse_qs, urlsplit

import httpx
import psycopg
from helpers import PLAIN, as_csv, program

PASSWORD = "correct horse battery"
# The tests speak plain HTTP, and loading root certificates for each client is slow.
_NO_ROOTS = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
QUIET = {"LANGUAGE": "en", "FMEA_DATABASE_URL": "", "FMEA_URL": "", "FMEA_MAX_UPLOAD_MB": ""}


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


class Postgres:
    def __init__(self):
        self._programs = Path(
            program("initdb", *map(str, sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"))))
        ).parent
        self._folder, self.port, self._names = Path(tempfile.mkdtemp()), free_port(), itertools.count()
        # PostgreSQL refuses to run as root.
        self._user = "nobody" if hasattr(os, "geteuid") and os.geteuid() == 0 else None
        if self._user:
            shutil.chown(self._folder, self._user)
        self._run("initdb", "--username=fmea", "--auth=trust", "--encoding=UTF8", "--no-locale", "--no-sync")
        with (self._folder / "data" / "postgresql.conf").open("a", encoding="utf-8") as settings:
            settings.write(f"port={self.port}\nlisten_addresses='127.0.0.1'\nunix_socket_directories=''\n")
        self.start()

    def start(self):
        self._run("pg_ctl", "start", "--wait", "--log", self._folder / "log")

    def crash(self):
        self._run("pg_ctl", "stop", "--mode=immediate", "--wait")

    def close(self):
        self.crash()
        shutil.rmtree(self._folder)

    def new_database(self):
        name, server = f"fmea{next(self._names)}", f"postgresql://fmea@127.0.0.1:{self.port}"
        with psycopg.connect(f"{server}/postgres", autocommit=True) as connection:
            connection.execute(f"CREATE DATABASE {name}")
        return f"{server}/{name}"

    def _run(self, name, *arguments):
        command = [self._programs / name, "--pgdata", self._folder / "data", *arguments]
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL, user=self._user, cwd=self._folder)


class Server:
    def __init__(self, site, *arguments, port=0, **environment):
        self.log = site.folder / f"server{len(site.servers)}.log"
        command = [*site.command("serve"), "--no-browser", "--port", str(port), *map(str, arguments)]
        with self.log.open("w", encoding="utf-8") as log:
            self.process = subprocess.Popen(
                command, stdout=subprocess.PIPE, stderr=log, text=True, env=site.environment | environment
            )
        site.servers.append(self)
        self._port = port

    def ready(self):
        self.link = self.process.stdout.readline().strip()
        assert self.link.startswith("http"), self.log.read_text(encoding="utf-8")
        parts = urlsplit(self.link)
        self.port = self._port or parts.port
        self.url = f"http://127.0.0.1:{self.port}"
        self.token = parse_qs(parts.query).get("token", [None])[0]
        return self

    def kill(self):
        self.process.kill()
        self.process.wait()
        self.process.stdout.close()


class Client(httpx.Client):
    """`ok` insists on success and gives the JSON."""

    def __init__(self, server, token=None):
        super().__init__(base_url=f"{server.url}/api", timeout=120, transport=httpx.HTTPTransport(verify=_NO_ROOTS))
        if token:
            self.headers["Authorization"] = f"Bearer {token}"

    def ok(self, method, path, body=None, **params):
        response = self.request(method, path, json=body, params=params or None)
        assert response.is_success, response.text
        return response.json() if response.content else None

    def adopt(self, me):
        self.headers["X-CSRFToken"], self.username = me["csrf"], me["username"]
        return self

    def sign_in(self, username, password=PASSWORD):
        return self.adopt(self.ok("POST", "/session", {"username": username, "password": password}))

    def new_token(self):
        return self.ok("POST", "/tokens", {"name": "test"})["token"]

    def upload(self, path, content, name="sheet.csv", **data):
        return self.post(path, files={"file": (name, content)}, data=data)

    def study(self, text=PLAIN, *, example=None, **members):
        """A new study from a table or an example. `members` maps roles to clients."""
        made = (
            self.post("/studies", json={"example": example})
            if example
            else self.upload("/imports", as_csv(text).encode())
        )
        assert made.status_code == 201, made.text
        study = Shared(self, made.json()["id"])
        for role, member in members.items():
            study.ok("PUT", f"/members/{member.username}", {"role": role})
        return study


class Shared:
    """One study, as one person reaches it."""

    def __init__(self, client, study_id):
        self.client, self.id, self.path = client, study_id, f"/studies/{study_id}"

    def seen_by(self, client):
        return Shared(client, self.id)

    def ok(self, method, path="", body=None, **params):
        return self.client.ok(method, self.path + path, body, **params)

    def send(self, method, path="", body=None, **params):
        return self.client.request(method, self.path + path, json=body, params=params or None)

    def get(self, path="", **params):
        return self.ok("GET", path, **params)

    @property
    def version(self):
        return self.get()["version"]

    def rows(self, **params):
        return self.get("/rows", **params)["rows"]

    def column(self, field, **params):
        page = self.get("/rows", **params)
        place = [column["field"] for column in page["columns"]].index(field)
        return [row["cells"][place] for row in page["rows"]]

    def try_edit(self, *edits, base=None, **batch):
        return self.send("POST", "/edits", {"base": base or self.version, "edits": edits, **batch})

    def edit(self, *edits, **batch):
        response = self.try_edit(*edits, **batch)
        assert response.is_success, response.text
        return response.json()

    def approve(self):
        for step in ("submit", "confirm", "approve"):
            review = self.ok("POST", f"/review/{step}", {"version": self.version})
        return review["revisions"][0]


def setting(record, field, value, **more):
    return {"edit": "set", "id": record, "field": field, "value": value, **more}


def cell(row, field, text, **more):
    return {"edit": "cell", "row": row, "field": field, "text": text, **more}


def adding(kind, record, **fields):
    return {"edit": "add", "record": {"type": kind, "id": record, **fields}}


class Site:
    """One installation: a data folder or a database, and its server processes."""

    def __init__(self, folder, database_url=""):
        self.folder, self.database_url, self.servers, self._people = folder, database_url, [], {}
        self.environment = os.environ | QUIET | {"FMEA_DATABASE_URL": database_url}

    def command(self, name):
        return [
            sys.executable,
            "-m",
            "fmeakit",
            name,
            *([] if self.database_url else ["--data", str(self.folder / "data")]),
        ]

    def run(self, name, *arguments, typed=""):
        command = [*self.command(name), *map(str, arguments)]
        return subprocess.run(
            command, input=typed, capture_output=True, encoding="utf-8", env=self.environment, timeout=120
        )

    def start(self, *arguments, **options):
        return Server(self, *arguments, **options).ready()

    def open(self, **options):
        """Start the first server and sign in its administrator."""
        self.server = self.start(**options)
        self.admin = Client(self.server)
        if self.database_url:
            assert self.run("admin", "chief", "--name", "Chief Designer", typed=PASSWORD).returncode == 0
            self.admin.sign_in("chief")
        else:
            self.admin.get(self.server.link)
            self.admin.adopt(self.admin.ok("GET", "/me")).ok("PATCH", "/me", {"name": "Chief Designer"})
        return self

    def person(self, username):
        if username not in self._people:
            client, secret = Client(self.server), self.admin.ok("POST", "/invitations", {})["secret"]
            details = {
                "secret": secret,
                "username": username,
                "name": username.replace("-", " ").title(),
                "password": PASSWORD,
            }
            self._people[username] = client.adopt(client.ok("POST", "/join", details)["me"])
        return self._people[username]

    def sql(self, statement):
        if self.database_url:
            with psycopg.connect(self.database_url, autocommit=True) as connection:
                cursor = connection.execute(statement)
                return cursor.fetchall() if cursor.description else []
        with closing(sqlite3.connect(self.folder / "data" / "fmeakit.sqlite3", timeout=30)) as connection, connection:
            return connection.execute(statement).fetchall()

    def close(self):
        for server in self.servers:
            server.kill()
        faults = [text for server in self.servers if "Traceback" in (text := server.log.read_text(encoding="utf-8"))]
        assert not faults, faults[0][-3000:]
