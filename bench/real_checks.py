"""Prints how often a spoiled stretch is found in real records, how far one more day moves a figure, and how well the
minima of rivers are predicted."""

import json
import subprocess
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from itertools import repeat
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from real_records import figures, print_table, scored
from real_trials import of_long_record, records

Row = dict[str, Any]

SPOILING = 1.6
SPOILED_YEARS = 5
# Around each length at which one rule gives way to another.
DAYS = (15, 30, 45, 90, 125, 180, 250, 2483, 2848, 3579, 4675)


def analyse(command: str, loads: pd.Series, *settings: str) -> Row:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "record.csv")
        loads.to_csv(path)
        arguments = [command, str(path), "--json", *(f"--set={pair}" for pair in ("resamples=0", *settings))]
        result: Row = json.loads(subprocess.run(arguments, capture_output=True, check=False).stdout)
    return result


def stretch(result: Row) -> str:
    return next((each["severity"] for each in result["warnings"] if each["code"] == "stretch_apart"), "none")


def spoiled_years(command: str, loads: pd.Series) -> list[str]:
    """The severity with which each of some years is named, once it has been made too high."""
    found = []
    for start in np.linspace(0, len(loads) - 400, SPOILED_YEARS + 2, dtype=int)[1:-1]:
        year = loads.index[start : start + 365]
        result = analyse(command, loads.where(~loads.index.isin(year), SPOILING * loads), "load_type=wind")
        named = result["assumptions"]["stretch"]
        found.append(stretch(result) if named and named["from"] <= str(year[182]) <= named["to"] else "none")
    return found


def daily_moves(command: str, load_type: str, loads: pd.Series) -> list[Row]:
    """An ordinary day is one that brings no load among the highest fifth."""
    moves = []
    for days in DAYS:
        parts = [loads[loads.index < loads.index[0] + pd.Timedelta(days=days + more)] for more in (-1, 0, 1)]
        answers = [(analyse(command, part, f"load_type={load_type}")["answer"] or {}).get("value") for part in parts]
        for before, after, old, new in zip(parts, parts[1:], answers, answers[1:]):
            if old and new and after.iloc[len(before) :].max() <= before.quantile(0.8):
                moves.append({"days": days, "move": abs(new / old - 1)})
    return moves


def minima(command: str, station: str, loads: pd.Series) -> list[Row]:
    rows = []
    for trial in of_long_record(station, "flow", -loads):
        result = analyse(command, -trial.fitted, "load_type=flow", "tail=lower", f"horizons={trial.years}y")
        found = {name: -value for name, value in figures(result).items() if isinstance(value, float)}
        rows.append(scored(replace(trial, unit=trial.unit or np.nan), "minima", found))
    return rows


def checks_of(command: str, record: tuple[str, str, pd.Series]) -> Row:
    station, kind, loads = record
    load_type = kind.replace("campaign", "traffic")
    return {
        "clean": [stretch(analyse(command, loads, f"load_type={load_type}"))],
        "spoiled": spoiled_years(command, loads) if kind == "wind" else [],
        "moves": daily_moves(command, load_type, loads) if sum(station.encode()) % 3 == 0 else [],
        "minima": minima(command, station, loads) if kind == "flow" and loads.min() > 0 else [],
    }


def main(command: str, *folders: str) -> None:
    with ProcessPoolExecutor() as pool:
        every = (record for folder in folders for record in records(Path(folder)))
        results = list(pool.map(checks_of, repeat(command), every))
    found = {name: [item for result in results for item in result[name]] for name in results[0]}
    print("\n| Records | Number | Stretch named | As serious |\n|---|--:|--:|--:|")
    for name in ("spoiled", "clean"):
        severities = pd.Series(found[name], dtype=str)
        named, serious = (severities != "none").mean(), (severities == "serious").mean()
        print(f"| {name} | {len(severities)} | {named:.1%} | {serious:.1%} |")
    print("\n| Days of record | Ordinary days | Median move | 95% of moves | Largest |\n|--:|--:|--:|--:|--:|")
    for days, moves in pd.DataFrame(found["moves"]).groupby("days")["move"]:
        print(f"| {days} | {len(moves)} | {moves.median():.1%} | {moves.quantile(0.95):.1%} | {moves.max():.1%} |")
    if found["minima"]:
        lengths = pd.DataFrame(found["minima"]).groupby("days")
        print_table("Minima, years fitted", {f"{days / 365.25:.0f}": rows for days, rows in lengths})


if __name__ == "__main__":
    main(*sys.argv[1:])
