"""The package as a user meets it. Expected values are closed forms, or what pandas says of the same data."""

import datetime as dt
import math
import os
import pickle
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any
from urllib.parse import parse_qs
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest

import pulsemax

pytestmark = pytest.mark.filterwarnings("ignore::pulsemax.UnfitWarning")

RIVERS = Path(__file__).parents[3] / "shared" / "rivers"
GUMBEL: dict[str, Any] = {"model": "gumbel", "ask": "level", "period_basis": "annual"}
LEVEL_100 = 100 - 20 * math.log(-math.log(0.99))


def floods() -> pd.Series:
    """Forty annual values at the quantiles of a Gumbel distribution with mode 100 and scale 20, in no order."""
    chances = (np.arange(40) * 17 % 40 + 0.5) / 40
    return pd.Series(100 - 20 * np.log(-np.log(chances)), index=range(1970, 2010), name="flow (m3/s)")


def hourly(zone: str | None = None) -> pd.Series:
    """Sixty days, over the start of summer time in Europe."""
    times = pd.date_range("2021-03-01", periods=1440, freq="h", tz=zone)
    return pd.Series(np.random.default_rng(1).gumbel(50, 10, len(times)).round(), index=times, name="load (kN)")


def whole(x: Any, **settings: Any) -> dict[str, Any]:
    return pulsemax.analyse(x, resamples=0, **settings).to_dict()


def left_out(result: dict[str, Any]) -> int:
    return sum(each["count"] for each in result["import"]["files"][0]["skipped"])


def test_every_form_of_input_gives_the_known_level(tmp_path: Path) -> None:
    series, path = floods(), tmp_path / "floods.csv"
    series.rename_axis("year").to_csv(path)
    dates = pd.to_datetime([f"{year}-06-01" for year in series.index])
    results = [
        pulsemax.analyse(series, **GUMBEL),
        pulsemax.analyse(series.rename_axis("year").reset_index(), **GUMBEL),
        pulsemax.analyse(series.set_axis(dates.to_period("Y")), **GUMBEL),
        pulsemax.analyse(series.set_axis(pd.Index(dates.date)).astype(object), **GUMBEL),
        pulsemax.analyse(series.to_numpy(), times=dates.to_numpy(), **GUMBEL),
        pulsemax.analyse(series.to_numpy().astype(">f8")[::-1], times=np.arange(1970, 2010), **GUMBEL),
        pulsemax.analyse(np.column_stack([series.index, series]), **GUMBEL),
        pulsemax.analyse(list(series), interval="1y", **GUMBEL),
        pulsemax.analyse(path, **GUMBEL),
        pulsemax.analyse([str(path)], **GUMBEL),
    ]
    assert [result.value for result in results] == pytest.approx([LEVEL_100] * len(results), abs=3)
    assert results[0].unit == "m3/s"
    assert results[0].interval[0] < LEVEL_100 < results[0].interval[1]


@pytest.mark.parametrize("dtype", ["float64", "float32", "Float32", "Float64", "Int64", "object"])
def test_missing_values_are_counted_in_any_order_and_dtype(dtype: Any) -> None:
    series = hourly()
    series.iloc[100:130] = np.nan
    result = whole(series.sample(frac=1, random_state=1).astype(dtype))
    assert (result["record"]["values"], left_out(result)) == (1410, 30)
    assert result["record"]["max"] == series.max()
    assert result["record"]["time_of_max"] == f"{series.idxmax():%Y-%m-%dT%H:%M:%S}"


def test_rows_without_a_time_are_counted_and_take_no_other_time() -> None:
    series = hourly()
    result = whole(series.set_axis(series.index.where(np.arange(1440) % 4 != 3)))
    assert (result["record"]["values"], left_out(result)) == (1080, 360)


def test_masked_and_coded_values_are_left_out_and_infinity_is_a_bound() -> None:
    series = hourly()
    values = np.ma.masked_array(series.to_numpy(np.float32, copy=True))
    values[5], values[6], values[10:20] = 1e6, np.inf, -999.9
    values[5] = np.ma.masked
    result = whole(values, times=series.index, missing=-999.9)
    assert (result["record"]["values"], left_out(result)) == (1429, 11)
    assert (result["record"]["out_of_range"], result["record"]["max"] < 1e6) == (1, True)


def test_summer_time_makes_no_gap_and_settings_follow_the_clock() -> None:
    series = hourly("Europe/Berlin")
    record = whole(series)["record"]
    assert (record["first_time"], record["last_time"]) == ("2021-03-01T00:00:00", "2021-04-29T23:00:00")
    start = pd.Timestamp("2021-04-01 12:00", tz="America/New_York")
    assert whole(series, from_=start)["settings"]["from"] == "2021-04-01T17:00:00"
    with pytest.raises(pulsemax.UsageError, match="time zone"):
        whole(hourly(), from_=start)


def test_timedeltas_are_elapsed_and_row_numbers_are_no_times() -> None:
    series = hourly()
    record = whole(series.set_axis(pd.to_timedelta(np.arange(1440), unit="h") + pd.Timedelta(days=5000)))["record"]
    assert record["last_time"] - record["first_time"] == 1439 * 3600
    numbered = series.reset_index(drop=True)
    assert whole(numbered[numbered > 45], interval="1h")["settings"]["time"] == "none"
    assert (
        whole(series.rename_axis("date").reset_index().set_axis(range(600, 2040)).loc[1500:])["settings"]["time"]
        == "date"
    )


def test_a_long_table_is_divided_by_its_labels() -> None:
    frame = pd.concat({"north": hourly(), "south": 2 * hourly()}, names=["station", "date"]).to_frame()
    assert whole(frame, where="station:south")["record"]["max"] == 2 * hourly().max()


def test_settings_take_the_values_of_python() -> None:
    settings = whole(
        hourly(),
        separation=dt.timedelta(hours=2),
        horizons=[np.timedelta64(30, "D"), pd.Timedelta(days=365.25)],
        return_periods=np.array([10, 50]),
        independent=np.True_,
        annex=False,
        run=3.0,
        to=dt.date(2021, 4, 20),
        trigger=None,
    )["settings"]
    keys = ["separation", "horizons", "return_periods", "independent", "annex", "run", "to"]
    assert [settings[key] for key in keys] == ["2h", "30d,1y", "10y,50y", "yes", "no", "3", "2021-04-20"]


def test_each_failure_has_its_exception(tmp_path: Path) -> None:
    failures: list[tuple[Any, dict[str, Any], type[pulsemax.Error], str]] = [
        (floods(), {"lfie": "50y"}, pulsemax.UsageError, "unknown_setting"),
        (floods(), {"threshold": math.nan}, pulsemax.UsageError, "bad_setting"),
        (np.ones(3), {"times": [1, 2]}, pulsemax.UsageError, "bad_arrays"),
        (None, {}, pulsemax.UsageError, "no_input"),
        (tmp_path / "absent.csv", {}, pulsemax.FileError, "unreadable_file"),
        (floods(), {"value": "depth"}, pulsemax.ReadingError, "no_such_column"),
        (floods().iloc[:5], {}, pulsemax.RecordError, "too_few_events"),
        (floods(), {"model": "gpd"}, pulsemax.FitError, "needs_events"),
    ]
    for x, settings, kind, code in failures:
        with pytest.raises(kind) as caught:
            pulsemax.analyse(x, **settings)
        # A pool of processes sends an exception back in this way.
        assert pickle.loads(pickle.dumps(caught.value)).code == code
    for empty in (pd.DataFrame(), hourly().iloc[:0], hourly() * np.nan, np.empty(0)):
        with pytest.raises(pulsemax.Error):
            pulsemax.analyse(empty)
    wrong: Any
    for wrong in (3.0, {"a": 1}, np.ones((2, 2, 2)), np.ones(50, complex)):
        with pytest.raises(TypeError):
            pulsemax.analyse(wrong)


def test_an_unfit_figure_warns() -> None:
    series = floods()
    series.iloc[20] = 1e5
    with pytest.warns(pulsemax.UnfitWarning):
        result = pulsemax.analyse(series)
    assert result.trust == "unfit"
    assert result.warnings[0].severity == "serious"


def test_a_study_keeps_going_past_a_case_with_no_answer() -> None:
    frame = pd.DataFrame({"broken": floods().iloc[:4], "a": floods(), "b": 2 * floods()}).rename_axis("year")
    with pytest.warns(pulsemax.UnfitWarning, match="broken"):
        result = pulsemax.analyse(frame, channels=["broken", "a", "b"], channel="broken", **GUMBEL)
    assert list(result.cases["value"][["a", "b"]]) == pytest.approx([LEVEL_100, 2 * LEVEL_100], rel=0.02)
    assert list(result.cases["error"].notna()[["broken", "a"]]) == [True, False]
    assert {"case-a", "case-b"} <= set(result.charts)
    with pytest.raises(pulsemax.RecordError):
        _ = result.value


def test_a_column_that_a_study_leaves_out_is_named() -> None:
    frame = pd.DataFrame({"a": floods(), "b": 2 * floods(), "Long Island": 3 * floods()}).rename_axis("year")
    with pytest.warns(UserWarning, match="Long Island"):
        pulsemax.analyse(frame, channels="all", **GUMBEL)
    assert len(pulsemax.analyse(frame, channels=["all", "Long Island"], **GUMBEL).cases) == 3


def test_a_result_says_what_was_asked_and_a_slip_gets_a_suggestion() -> None:
    assert "100-year return level" in repr(pulsemax.analyse(floods(), **GUMBEL))
    assert pulsemax.analyse(floods(), life="50y").question == "Median 50-year maximum"
    with pytest.raises(pulsemax.UsageError, match=r"Did you mean load_type\?"):
        pulsemax.analyse(floods(), loadtype="flow")


def test_tables_hold_numbers() -> None:
    table = pulsemax.analyse(floods(), return_periods=[10, 100], **GUMBEL).tables["return-level-table"]
    assert all(dtype == np.float64 for dtype in table.dtypes)
    row = table.set_index("Return period (years)").loc[100].to_dict()
    assert row["Annual exceedance probability"] == pytest.approx(0.01)
    assert row["90% interval, lower"] < LEVEL_100 < row["90% interval, upper"]


def test_what_it_shows_and_writes(tmp_path: Path) -> None:
    result = pulsemax.analyse(floods().rename("<script>flow"), **GUMBEL)
    shown = ElementTree.fromstring(result._repr_html_())
    assert all(text in "".join(shown.itertext()) for text in ("<script>flow", result.verdict))
    assert shown.find("{*}svg") is not None

    result.report(tmp_path / "report.html")
    assert "&lt;script&gt;flow" in (tmp_path / "report.html").read_text(encoding="utf-8")
    result.save(tmp_path / "a.pulsemax")
    assert pulsemax.analyse(tmp_path / "a.pulsemax").value == result.value
    page, fragment = result.link("http://localhost/tool/#old").split("#")
    assert (page, parse_qs(fragment)["model"]) == ("http://localhost/tool/", ["gumbel"])
    assert "data" in parse_qs(fragment)


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="it needs a named pipe")
def test_other_threads_run_during_an_analysis(tmp_path: Path) -> None:
    """If the analysis held the GIL while it waited for the pipe, nothing could write to it, and the test would hang."""
    os.mkfifo(pipe := tmp_path / "pipe.csv")
    with ThreadPoolExecutor() as pool:
        result = pool.submit(pulsemax.analyse, pipe, **GUMBEL)
        pipe.write_text(floods().rename_axis("year").to_csv())
    assert result.result().value == pytest.approx(LEVEL_100, abs=3)


@pytest.mark.skipif(not RIVERS.exists(), reason="../shared/rivers is absent")
def test_rivers_are_compared_and_not_joined() -> None:
    files = sorted(RIVERS.glob("*.csv.gz"))[:3]
    with pytest.raises(pulsemax.ReadingError) as caught:
        pulsemax.analyse(files)
    compare: dict[str, Any] = caught.value.remedies[0].settings
    cases = pulsemax.analyse(files, resamples=0, load_type="flow", **compare).cases
    series = pd.read_csv(files[2], index_col="time", parse_dates=True)["value"]
    assert pulsemax.analyse(series, resamples=0, load_type="flow").value == pytest.approx(cases["value"].iloc[2])
