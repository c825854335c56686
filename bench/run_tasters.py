"""Simulated tasters of tasting_app() on loopback. Usage: run_tasters.py port tasters pause out.csv

Each taster waits for up to `pause` seconds before an answer, and sends it until it is confirmed, as
the app's own script does. The result has a row for each confirmed answer, with the seconds from
sending it to having the next question.
"""

import csv
import random
import re
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from http.client import HTTPException
from urllib.parse import urlencode
from urllib.request import ProxyHandler, build_opener

OPENER = build_opener(ProxyHandler({}))


def fetch(url: str, form: dict[str, str] | None = None) -> str:
    body = None if form is None else urlencode(form).encode()
    while True:
        try:
            with OPENER.open(url, body, timeout=8) as response:
                return response.read().decode()
        except (OSError, HTTPException):
            time.sleep(0.2)


def taste(url: str, taster: int, pause: float) -> list[tuple[int, str, str, float]]:
    luck, rows = random.Random(taster), []
    page = fetch(f"{url}?taster={taster}")
    while form := dict(re.findall(r'type="hidden" name="(\w+)" value="([^"]*)"', page)):
        time.sleep(luck.uniform(0, pause))
        form["pick"] = luck.choice("12")
        began = time.monotonic()
        page = fetch(f"{url}?direct", form)
        rows.append((taster, form["trial"], form["pick"], time.monotonic() - began))
    return rows


def main(port: str, n_tasters: str, pause: str, out_file: str) -> None:
    url, tasters = f"http://127.0.0.1:{port}/", range(1, int(n_tasters) + 1)
    with ThreadPoolExecutor(len(tasters)) as pool, open(out_file, "w", newline="") as out:
        writer = csv.writer(out)
        writer.writerow(["respondent", "trial", "position", "wait"])
        for rows in pool.map(lambda taster: taste(url, taster, float(pause)), tasters):
            writer.writerows(rows)


if __name__ == "__main__":
    main(*sys.argv[1:])
