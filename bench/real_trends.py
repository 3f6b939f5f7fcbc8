"""Prints whether a fitted trend helps to predict the years that really followed."""

import sys
import tempfile
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from itertools import repeat
from pathlib import Path

import numpy as np
import pandas as pd

from real_records import Row, figures, print_table, result_of, scored
from real_trials import LONGEST_HORIZON, Trial, records, whole_years

STEADY = "Steady"
WITH_TREND = {
    "Trend, as by default": "auto",
    "Trend that always goes on": "continues",
    "Trend that stops at the record's end": "stops",
}
SUPPORTED = "Trend only where it is supported"


def futures(folder: Path) -> Iterator[Trial]:
    """Fits successive stretches of each record, to meet the maximum of as many years after."""
    for station, load_type, loads in records(folder):
        if load_type == "campaign":
            continue
        years = whole_years(loads, load_type)
        tops = np.array([year.max() for year in years])
        for count in (4,) if load_type == "traffic" else (10, 20, 40):
            life = min(count, LONGEST_HORIZON)
            for end in range(count, len(years) - life + 1, life):
                fitted, maxima = pd.concat(years[end - count : end]), [tops[end : end + life].max()]
                yield Trial(
                    station, load_type, f"{count} years", fitted, life, maxima, tops.std(ddof=1), 365.25 * count
                )


def rows_of(command: str, trial: Trial) -> list[Row]:
    with tempfile.TemporaryDirectory() as folder:
        path, typed = Path(folder, "record.csv"), f"load_type={trial.load_type}"
        trial.fitted.to_csv(path)
        results = {STEADY: result_of(command, path, trial, typed)}
        for name, after in WITH_TREND.items():
            results[name] = result_of(command, path, trial, typed, "trend=linear", f"trend_after={after}")
    usual = results[next(iter(WITH_TREND))]
    supported = any(term.get("supported") for term in usual["models"]["recommended"].get("terms", []))
    results[SUPPORTED] = usual if supported else results[STEADY]
    return [scored(trial, name, figures(result), supported=supported) for name, result in results.items()]


def main(command: str, folder: str) -> None:
    with ProcessPoolExecutor() as pool:
        found = pool.map(rows_of, repeat(command), futures(Path(folder)), chunksize=8)
        rows = pd.DataFrame([row for rows in found for row in rows])
    print_table("Forward in time", dict(iter(rows.groupby("model", sort=False))))
    print_table("Where the trend is supported", dict(iter(rows[rows["supported"]].groupby("model", sort=False))))


if __name__ == "__main__":
    main(*sys.argv[1:])
