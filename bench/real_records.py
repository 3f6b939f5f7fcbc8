"""Prints how well pulsemax's models and pyextremes predict the unseen part of long real records."""

import json
import subprocess
import sys
import tempfile
import warnings
from concurrent.futures import ProcessPoolExecutor
from itertools import repeat
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from pyextremes import EVA

from real_trials import Trial, trials, whole_years

Row = dict[str, Any]

# One runaway fit must not decide a mean.
LARGEST_ERROR = 20
# The constants that a station may be given in place of ours: changes to the prior's mean, its sd and `between_years`.
SHIFTS = [(shift, 0.0, 0.0) for shift in (-0.06, -0.03, 0.03, 0.06)]
WIDTHS = [(0.0, -0.03, 0.0), (0.0, 0.03, 0.0), (0.0, 0.0, -0.2), (0.0, 0.0, 0.2)]
# Rivers get the constants of least loss among those whose 1-in-20 value is exceeded no more often than this.
MOST_ABOVE = 0.08
YEARS_OF_MAXIMA = 20
MAXIMA = "Recommended, from the annual maxima alone"
TYPED = "Recommended, type given"
UNTYPED = "Recommended, type unknown"
LEFT_OUT = "The same, constants chosen without the station"
OTHERS = {"paper": "The paper's method", "gpd": "GPD, maximum likelihood"}
OF_YEARS = {"lp3": "Bulletin 17C, from the same maxima", "lmoments": "GEV by L-moments, from the same maxima"}
PEER = "pyextremes"


def scored(trial: Trial, model: str, figures: Row, **labels: object) -> Row:
    row = {"station": trial.station, "type": trial.load_type, "group": trial.group, "days": trial.fitted_days}
    row |= {"model": model, **labels}
    if figures.get("median") is None or figures.get("quantile_95") is None:
        return row
    over_median, over_high = (
        (np.array(trial.maxima) - figures[name]) / trial.unit for name in ("median", "quantile_95")
    )
    pinball = over_high * (0.95 - (over_high < 0))
    return row | {
        "error": np.minimum(abs(over_median), LARGEST_ERROR).mean(),
        "loss": np.minimum(pinball, LARGEST_ERROR).mean(),
        "over_median": (over_median > 0).mean(),
        "over_high": (over_high > 0).mean(),
    }


def by_pyextremes(trial: Trial) -> Row:
    """Peaks over the 95th percentile, three days apart, by maximum likelihood."""
    with warnings.catch_warnings(action="ignore"):
        model = EVA(trial.fitted)
        try:
            model.get_extremes(method="POT", threshold=trial.fitted.quantile(0.95), r="72h")
            model.fit_model()
        except (ValueError, ZeroDivisionError):
            return {}
        levels = [model.get_return_value(trial.years / -np.log(below))[0] for below in (0.5, 0.95)]
    return dict(zip(("median", "quantile_95"), levels)) if np.isfinite(levels).all() else {}


def result_of(command: str, path: Path, trial: Trial, *settings: str) -> Row:
    pairs = (f"horizons={trial.years:.3f}y", "resamples=0", *settings)
    arguments = [command, str(path), "--json", *(f"--set={pair}" for pair in pairs)]
    result: Row = json.loads(subprocess.run(arguments, capture_output=True, check=False).stdout)
    return result


def figures(result: Row, model: str = "recommended") -> Row:
    row: Row = result["models"].get(model, {}).get("lifetime", [{}])[0]
    return row


def rows_of(command: str, trial: Trial) -> list[Row]:
    with tempfile.TemporaryDirectory() as folder:
        # The name must not give the type away.
        path = Path(folder, "record.csv")
        trial.fitted.to_csv(path)

        def run(*settings: str) -> Row:
            return result_of(command, path, trial, *settings)

        untyped, typed = run(), run(f"load_type={trial.load_type}")
        rows = [scored(trial, TYPED, figures(typed), trust=typed["trust"], choice=0)]
        rows += [scored(trial, UNTYPED, figures(untyped), trust=untyped["trust"])]
        rows += [scored(trial, name, figures(untyped, model)) for model, name in OTHERS.items()]
        prior = typed["models"].get("recommended", {}).get("prior")
        others = WIDTHS if trial.load_type == "flow" else SHIFTS
        for choice, (mean, sd, years) in enumerate(others if prior else (), start=1):
            years += float(typed["settings"].get("between_years", 0))
            constants = f"shape_prior={prior['mean'] + mean}:{prior['sd'] + sd}", f"between_years={years}"
            rows += [scored(trial, "moved", figures(run(f"load_type={trial.load_type}", *constants)), choice=choice)]
        if trial.group == "long":
            rows += [scored(trial, PEER, by_pyextremes(trial))]
        if trial.fitted_days >= 365 * YEARS_OF_MAXIMA:
            tops = [year.max() for year in whole_years(trial.fitted, trial.load_type)]
            pd.DataFrame({"year": range(2000, 2000 + len(tops)), "value": tops}).to_csv(path, index=False)
            for model, name in ({"recommended": MAXIMA} | OF_YEARS).items():
                result = run(f"load_type={trial.load_type}", "kind=maxima", "time=year", f"model={model}")
                rows += [scored(trial, name, figures(result, model))]
    return rows


def best_choice(rows: pd.DataFrame, load_type: str) -> object:
    scores = rows.groupby("choice")[["loss", "over_median", "over_high"]].mean()
    if load_type != "flow":
        return (scores["over_median"] - 0.5).abs().idxmin()
    holding = scores[scores["over_high"] <= max(MOST_ABOVE, scores["over_high"].min())]
    return holding["loss"].idxmin()


def leaving_stations_out(rows: pd.DataFrame) -> pd.DataFrame:
    """Scores each station with the constants that are best for the other stations of its type."""
    chosen = []
    for (load_type, _), tried in rows[rows["choice"].notna()].groupby(["type", "group"]):
        for station, own in tried.groupby("station"):
            others = tried[tried["station"] != station]
            chosen.append(own[own["choice"] == (best_choice(others, load_type) if len(others) else 0)])
    return pd.concat(chosen).assign(model=LEFT_OUT, trust=None)


def track_record(rows: pd.DataFrame) -> pd.DataFrame:
    """The table from which the page quotes."""
    parts = [
        rows[rows["model"] == LEFT_OUT].assign(rows="readings"),
        rows[rows["model"] == MAXIMA].assign(rows="maxima"),
        rows[(rows["model"] == UNTYPED) & (rows["type"] != "traffic")].assign(rows="readings", type="other"),
    ]
    groups = pd.concat(parts).dropna(subset="over_high").groupby(["type", "rows", "days"])
    table = groups.agg(stations=("station", "nunique"), trials=("station", "size"), above_95=("over_high", "mean"))
    return table.round(3)


def print_table(title: str, groups: dict[str, pd.DataFrame]) -> None:
    print(f"\n| {title} | Trials | Answered | Error | Loss | Above median | Above 1 in 20 |\n|---|{'--:|' * 6}")
    for name, rows in groups.items():
        error, loss, over_median, over_high = rows[["error", "loss", "over_median", "over_high"]].mean()
        answered = rows["error"].notna().mean()
        print(
            f"| {name} | {len(rows)} | {answered:.0%} | {error:.2f} | {loss:.3f} | {over_median:.0%} | {over_high:.1%} |"
        )


def print_tables(rows: pd.DataFrame) -> None:
    long, campaigns = rows[rows["group"] == "long"], rows[(rows["group"] != "long") & (rows["model"] != "moved")]
    models = (TYPED, LEFT_OUT, UNTYPED, MAXIMA, *OF_YEARS.values(), *OTHERS.values(), PEER)
    print_table("Model", {name: long[long["model"] == name] for name in models})
    typed = long[long["model"] == TYPED]
    print_table("Type, given", dict(iter(typed.groupby("type"))))
    print_table("Years fitted", {f"{days / 365.25:.0f}": of for days, of in typed.groupby("days")})
    print_table(
        "Traffic campaign", {f"{days}: {model}": of for (days, model), of in campaigns.groupby(["group", "model"])}
    )
    print_table("`trust`", {trust: typed[typed["trust"] == trust] for trust in ("sound", "care", "unfit")})


def main(command: str, table: str, *folders: str) -> None:
    parts = []
    for folder in folders:
        cases = list(trials(Path(folder)))
        if not cases:
            sys.exit(f"There is no long record in {folder}. Give a folder of files named TYPE_STATION.csv.gz.")
        with ProcessPoolExecutor() as pool:
            scores = pool.map(rows_of, repeat(command), cases, chunksize=8)
            parts.append(pd.DataFrame([row for rows in scores for row in rows]).assign(folder=folder))
    rows = pd.concat(parts, ignore_index=True)
    rows = pd.concat([rows, leaving_stations_out(rows)], ignore_index=True)
    for folder in folders:
        print(f"\n## {Path(folder).name}")
        print_tables(rows[rows["folder"] == folder])
    track_record(rows).to_csv(table)


if __name__ == "__main__":
    main(*sys.argv[1:])
