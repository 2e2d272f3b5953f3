"""How many edits one server process takes from twenty people at once, and what they add to a PostgreSQL database."""

import os
import random
import statistics
import time
from concurrent.futures import ThreadPoolExecutor

import httpx
import psycopg
from served import SIZES, served
from server import save_and_fetch

PEOPLE, TURNS = 20, 50


def stored_bytes() -> int:
    with psycopg.connect(os.environ["FMEA_DATABASE_URL"]) as connection:
        return connection.execute("SELECT pg_database_size(current_database())").fetchone()[0]


def main() -> None:
    if not os.environ.get("FMEA_DATABASE_URL"):
        print("A team: skipped. It needs FMEA_DATABASE_URL to name an empty scratch database.")
        return
    empty, rows = stored_bytes(), SIZES[-1]
    with served() as (client, studies):

        def person(number: int) -> list[float]:
            own = httpx.Client(
                base_url=client.base_url, cookies=client.cookies, headers=client.headers, trust_env=False
            )
            share = range(number * rows // PEOPLE, (number + 1) * rows // PEOPLE)
            chance = random.Random(number)
            return [save_and_fetch(own, studies[rows], share, {}, chance) for _turn in range(TURNS)]

        imported, start = stored_bytes(), time.perf_counter()
        with ThreadPoolExecutor(PEOPLE) as pool:
            times = [each for own in pool.map(person, range(PEOPLE)) for each in own]
        seconds = time.perf_counter() - start
        print(
            f"{PEOPLE} people editing {rows:,} rows without pause: {len(times) / seconds:.0f} edits a second, "
            f"each with two pages fetched; median wait {statistics.median(times):.2f} s. "
            f"Stored: {(imported - empty) / sum(SIZES):.0f} bytes a row, "
            f"{(stored_bytes() - imported) / len(times):.0f} bytes an edit."
        )


if __name__ == "__main__":
    main()
