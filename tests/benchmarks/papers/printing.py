import os
import time
from pathlib import Path


def table(header, rows):
    print("|", " | ".join(map(str, header)), "|\n" + "|---" * len(header) + "|")
    for row in rows:
        print("|", " | ".join(map(str, row)), "|", flush=True)
    print()


def timed(function, *arguments, **keywords):
    """Its value, and its CPU seconds."""
    started = time.process_time()
    return function(*arguments, **keywords), time.process_time() - started


def data_folder():
    if not os.environ.get("AGVSIM_TEST_DATA"):
        raise SystemExit("Set AGVSIM_TEST_DATA to the folder with the routing instances.")
    return Path(os.environ["AGVSIM_TEST_DATA"])
