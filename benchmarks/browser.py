"""Time a fresh page until it shows a study's first rows, count its nodes, and time a colleague's edit arriving."""

import shutil
import statistics
import time

import httpx
from playwright.sync_api import Browser, Page, sync_playwright
from served import SIZES, served

RUNS = 9


def opened(browser: Browser, client: httpx.Client, study: str) -> tuple[Page, float]:
    context = browser.new_context(viewport={"width": 1366, "height": 768})
    context.add_cookies(
        [{"name": each.name, "value": each.value, "url": str(client.base_url)} for each in client.cookies.jar]
    )
    page, start = context.new_page(), time.perf_counter()
    page.goto(f"{client.base_url}#/studies/{study}", wait_until="commit")
    page.wait_for_function("() => document.querySelector('td[data-field=mode]')")
    return page, time.perf_counter() - start


def arrival(page: Page, client: httpx.Client, study: str, turn: int) -> float:
    first = client.get(f"api/studies/{study}/rows", params={"limit": 1}).json()
    edit = {"edit": "cell", "row": first["rows"][0]["id"], "field": "cause", "text": f"Edit {turn}"}
    start = time.perf_counter()
    client.post(f"api/studies/{study}/edits", json={"base": first["version"], "edits": [edit]}).raise_for_status()
    page.wait_for_function(
        "text => document.querySelector('td[data-field=cause]').textContent == text", arg=edit["text"]
    )
    return time.perf_counter() - start


def main() -> None:
    with served() as (client, studies), sync_playwright() as playwright:
        quiet = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=quiet)
        shown: dict[int, list[float]] = {rows: [] for rows in SIZES}
        for _run in range(RUNS):
            for rows in SIZES:
                page, seconds = opened(browser, client, studies[rows])
                shown[rows].append(seconds)
                page.wait_for_load_state("networkidle")
                page.context.close()
        for rows in SIZES:
            page = opened(browser, client, studies[rows])[0]
            nodes = page.locator("*").count()
            slowest = max(arrival(page, client, studies[rows], turn) for turn in range(20))
            first = statistics.median(shown[rows])
            print(f"{rows} rows: first rows in {first:.2f} s, {nodes} nodes, slowest of 20 edits in {slowest:.2f} s")
            page.context.close()
        # The first version is no longer the current one, so the server must load it.
        cold = [opened(browser, client, f"{studies[rows]}/worksheet?at=1")[1] for rows in SIZES]
        print(f"First rows of a study that the server does not hold in memory: {cold[0]:.2f} s and {cold[1]:.2f} s")
        small, large = (statistics.median(shown[rows]) for rows in SIZES)
        print(f"First rows, large against small: ratio {large / small:.2f} (target 2)")


if __name__ == "__main__":
    main()
