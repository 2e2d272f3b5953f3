"""Nothing acknowledged is lost: under many editors, a killed server or a crashed database."""

import threading
import time
from concurrent.futures import ThreadPoolExecutor

import httpx
import pytest
from harness import Client, Server, Shared, Site, adding, cell, setting
from helpers import HEADER


def pair(name):
    """Two edits that must never be found apart."""
    return [adding("element", name, name=name), adding("function", f"{name}-function", name=name, element=name)]


def names(study, collection):
    return sorted(each["name"] for each in study.get("/records", collection=collection, limit=20_000)["records"])


def test_twenty_editors_over_two_processes(own_site):
    # Started together, so that they also race to make the tables.
    servers = [each.ready() for each in [Server(own_site), Server(own_site)]]
    admin = own_site.open().admin
    study, token = (
        admin.study(HEADER + "".join(f"\nMode {n}|Effect {n}|8|Cause {n}|1|Test|1||" for n in range(20))),
        admin.new_token(),
    )
    rows = [row["id"] for row in study.rows()]
    study.edit(setting("plan", "notes", "0"))

    def work(number):
        own = Shared(Client(servers[number % 2], token), study.id)
        for turn in range(2, 7):
            own.edit(*pair(f"e{number}-{turn}"), cell(rows[number], "o", str(turn), was=str(turn - 1)), base=1)
        # All count on one field, so a lost update would leave the sum short.
        for _attempt in range(500):
            seen = own.get()
            answer = own.try_edit(setting("plan", "notes", f"{seen['plan']['notes']} {number}"), base=seen["at"])
            if answer.status_code != 409:
                return answer.status_code
        return None

    with ThreadPoolExecutor(20) as pool:
        assert list(pool.map(work, range(20))) == [200] * 20
    for server in (*servers, own_site.start()):
        seen = Shared(Client(server, token), study.id)
        assert (
            names(seen, "elements")
            == names(seen, "functions")
            == sorted(f"e{n}-{turn}" for n in range(20) for turn in range(2, 7))
        )
        assert [row["rpn"] for row in seen.rows()] == [48] * 20
        assert sorted(map(int, seen.get()["plan"]["notes"].split())) == [0, *range(20)]
        assert seen.version == 2 + 100 + 20


def test_two_halves_of_a_loop_sent_at_once(own_site):
    admin = own_site.open().admin
    study, token = admin.study(), admin.new_token()
    sides = [Shared(Client(server, token), study.id) for server in (own_site.server, own_site.start())]
    with ThreadPoolExecutor(2) as pool:
        for turn in range(15):
            a, b = f"a{turn}", f"b{turn}"
            base = study.edit(adding("failure", a, text=a), adding("failure", b, text=b))["version"]
            halves = [adding("link", a + b, cause=a, effect=b), adding("link", b + a, cause=b, effect=a)]
            answers = [pool.submit(side.try_edit, half, base=base) for side, half in zip(sides, halves, strict=True)]
            assert sorted(each.result().status_code for each in answers) == [200, 422]


def test_the_feed_crosses_processes(own_site):
    admin = own_site.open().admin
    study = admin.study()
    follower = Shared(Client(own_site.start(), admin.new_token()), study.id)
    assert follower.get("/feed", after=1) == {"version": 1, "events": []}
    with ThreadPoolExecutor(1) as pool:
        waiting = pool.submit(follower.get, "/feed", after=1, wait=25)
        study.edit(setting("plan", "scope", "Brakes"))
        assert [each["changes"][0]["new"] for each in waiting.result()["events"]] == ["Brakes"]


class Writers:
    """Four editors who send each batch until it is acknowledged, as the browser does."""

    def __init__(self, server, token, study):
        self.acknowledged, self.statuses, self._stop = [], set(), threading.Event()
        self._threads = [
            threading.Thread(target=self._write, args=[Shared(Client(server, token), study.id), n]) for n in range(4)
        ]
        for thread in self._threads:
            thread.start()

    def _write(self, study, number):
        turn = 0
        while not self._stop.is_set():
            name = f"e{number}-{turn}"
            for _attempt in range(1200):
                try:
                    status = study.try_edit(*pair(name), base=1, key=name).status_code
                except httpx.TransportError:
                    status = "no answer"
                self.statuses.add(status)
                if status == 200:
                    self.acknowledged.append(name)
                    break
                time.sleep(0.05)
            turn += 1

    def let_write(self, count=20):
        goal, deadline = len(self.acknowledged) + count, time.monotonic() + 60
        while len(self.acknowledged) < goal:
            assert time.monotonic() < deadline, self.statuses
            time.sleep(0.005)

    def __enter__(self):
        return self

    def __exit__(self, *_error):
        self._stop.set()
        for thread in self._threads:
            thread.join()


def test_the_server_killed_mid_write(own_site):
    admin = own_site.open().admin
    study, server = admin.study(), own_site.server
    with Writers(server, admin.new_token(), study) as writers:
        for _ in range(3):
            writers.let_write()
            server.kill()
            server = own_site.start(port=server.port)
        writers.let_write()
    assert writers.statuses == {200, "no answer"}
    assert names(study, "elements") == names(study, "functions") == sorted(writers.acknowledged)
    assert study.version == 1 + len(writers.acknowledged)


@pytest.mark.parametrize("own_site", ["postgresql"], indirect=True)
def test_the_database_crashes_under_the_server(own_site, postgres):
    admin = own_site.open().admin
    study, token = admin.study(), admin.new_token()
    with Writers(own_site.server, token, study) as writers:
        for _ in range(2):
            writers.let_write()
            postgres.crash()
            try:
                assert [admin.get(path).status_code for path in (study.path, f"{own_site.server.url}/health")] == [
                    503,
                    503,
                ]
            finally:
                postgres.start()
        writers.let_write()
    assert writers.statuses == {200, 503}
    for seen in (study, Shared(Client(own_site.start(), token), study.id)):
        assert names(seen, "elements") == names(seen, "functions") == sorted(writers.acknowledged)


def everything(study):
    paths = ("", "/rows", "/history", "/review", "/comments", "/members", "/invitations", "/file")
    return [study.get(path) for path in paths] + [study.rows(version=1), study.client.ok("GET", "/actions")]


@pytest.mark.parametrize("target", ["sqlite", "postgresql"])
def test_a_backup_carries_everything(own_site, target, request, tmp_path):
    admin = own_site.open().admin
    study, gone, token = (
        admin.study(example="hood-latch", editor=own_site.person("designer")),
        admin.study(),
        admin.new_token(),
    )
    row = study.rows()[0]["id"]
    study.edit(setting(row, "custom", {"я": "1", "a": "2"}), reason="Причина")
    study.approve()
    study.edit(setting(row, "o", 1))
    study.ok("POST", "/comments", {"row": row, "text": "Why?"})
    study.ok("POST", "/invitations", {"role": "viewer"})
    gone.ok("DELETE")
    backup = tmp_path / "backup.zip"
    assert "Studies: 2" in own_site.run("backup", backup).stderr
    assert "already has" in own_site.run("restore", backup).stderr

    (tmp_path / "new").mkdir()
    copy = Site(tmp_path / "new", request.getfixturevalue("postgres").new_database() if target == "postgresql" else "")
    request.addfinalizer(copy.close)
    (tmp_path / "cut.zip").write_bytes(backup.read_bytes()[:-40])
    assert "not a whole backup" in copy.run("restore", tmp_path / "cut.zip").stderr
    assert copy.run("restore", backup).returncode == 0
    server = copy.start()
    restored = study.seen_by(Client(server, token))
    assert everything(restored) == everything(study)
    gone.seen_by(restored.client).ok("POST", "/undelete")
    study.seen_by(Client(server).sign_in("designer")).edit(setting(row, "o", 2))
    assert restored.approve()["number"] == 2
