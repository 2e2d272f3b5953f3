"""Time saving one rating and fetching the updated page, on a small study and a large one, turn about."""

import random
import statistics
import time

import httpx
from served import SIZES, served

TURNS, PAGE = 300, 100


def save_and_fetch(
    client: httpx.Client, study: str, rows: range, order: dict[str, str], chance: random.Random
) -> float:
    where = {**order, "offset": chance.choice(rows[:-PAGE]), "limit": PAGE}
    page = client.get(f"api/studies/{study}/rows", params=where).json()
    row, field = chance.choice(page["rows"]), chance.choice("sod")
    edit = {"edit": "cell", "row": row["id"], "field": field, "text": str(row[field] % 10 + 1), "was": str(row[field])}
    start = time.perf_counter()
    saved = client.post(f"api/studies/{study}/edits", json={"base": page["version"], "edits": [edit]}).json()
    fetched = client.get(f"api/studies/{study}/rows", params=where).json()
    elapsed = time.perf_counter() - start
    assert fetched["version"] >= saved["version"] > page["version"]
    return elapsed


def main() -> None:
    chance = random.Random(1)
    with served() as (client, studies):
        for name, order in (("worksheet order", {}), ("by priority", {"sort": "priority"})):
            times: dict[int, list[float]] = {rows: [] for rows in SIZES}
            for _turn in range(TURNS):
                for rows in SIZES:
                    times[rows].append(save_and_fetch(client, studies[rows], range(rows), order, chance))
            small, large = (1000 * statistics.quantiles(times[rows], n=20)[-1] for rows in SIZES)
            print(
                f"Save a rating and fetch the page, {name}, 95th percentile: "
                f"{SIZES[0]} rows {small:.1f} ms, {SIZES[1]} rows {large:.1f} ms, ratio {large / small:.2f} (target 2)"
            )


if __name__ == "__main__":
    main()
