"""Cuts long records into trials: a short part to fit, and the maxima that came in the rest."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

DAYS_IN_A_WHOLE_YEAR = 292
LONGEST_HORIZON = 25
WATER_YEARS = ("flow", "snow")
CAMPAIGN_STARTS = pd.date_range("2011-05-01", periods=20, freq="154D")
CAMPAIGN_EVENTS_A_DAY = 10


@dataclass
class Trial:
    station: str
    load_type: str
    # "long", or the length of a traffic campaign.
    group: str
    fitted: pd.Series
    years: float
    maxima: list[float]
    # The standard deviation of the station's annual maxima, in which errors are counted.
    unit: float
    fitted_days: float


def whole_years(loads: pd.Series, load_type: str) -> list[pd.Series]:
    shifted = loads.index + pd.DateOffset(months=3 if load_type in WATER_YEARS else 0)
    years = (year for _, year in loads.groupby(shifted.year))
    return [year for year in years if year.index.normalize().nunique() >= DAYS_IN_A_WHOLE_YEAR]


def of_long_record(station: str, load_type: str, loads: pd.Series) -> Iterator[Trial]:
    """Fits the first, the middle and the last years, and cuts the others into lifetimes."""
    years = whole_years(loads, load_type)
    tops = np.array([year.max() for year in years])
    for count in (1, 2) if load_type == "traffic" else (2, 5, 20):
        others = len(years) - count
        life = min(others, LONGEST_HORIZON)
        for first in np.unique([0, others // 2, others]) if life >= max(count, 4) else []:
            unseen = np.delete(tops, slice(first, first + count))
            maxima = unseen[: others // life * life].reshape(-1, life).max(axis=1)
            fitted = pd.concat(years[first : first + count])
            yield Trial(station, load_type, "long", fitted, life, list(maxima), tops.std(ddof=1), 365.25 * count)


def of_campaigns(station: str, loads: pd.Series) -> Iterator[Trial]:
    """Fits some days of traffic, to meet the largest load of all the other days."""
    unit = float(np.std([year.max() for year in whole_years(loads, "traffic")], ddof=1))
    for days in (11, 90):
        for start in CAMPAIGN_STARTS:
            during = (loads.index >= start) & (loads.index < start + pd.Timedelta(days=days))
            if during.sum() >= (CAMPAIGN_EVENTS_A_DAY - 1) * days:
                years = (~during).sum() / CAMPAIGN_EVENTS_A_DAY / 365.25
                largest = [loads[~during].max()]
                yield Trial(station, "traffic", f"{days} days", loads[during], years, largest, unit, days)


def records(folder: Path) -> Iterator[tuple[str, str, pd.Series]]:
    """Each file is TYPE_STATION.csv.gz, with the columns time and value. The type "campaign" is traffic events."""
    for path in sorted(folder.glob("*.csv.gz")):
        loads = pd.read_csv(path, index_col="time", parse_dates=True, date_format="ISO8601")["value"]
        yield path.name, path.name.partition("_")[0], loads


def trials(folder: Path) -> Iterator[Trial]:
    for station, kind, loads in records(folder):
        yield from of_campaigns(station, loads) if kind == "campaign" else of_long_record(station, kind, loads)
