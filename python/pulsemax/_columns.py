"""A Series, a DataFrame or an array as the columns that the reader takes."""

import datetime as dt
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ._errors import exception

# Numbers, with whether they are dates as seconds since 1970; or labels.
Column: TypeAlias = tuple[NDArray[np.float64], bool] | list[str]


class Table:
    """The columns, the settings that their types settle, and the zone that their dates were brought to."""

    def __init__(self, x: Any, times: Any) -> None:
        self.known: dict[str, str] = {}
        self.zone: dt.tzinfo | None = None
        frame = _frame(x)
        index = frame.index if times is None else pd.Index(times)
        if len(index) != len(frame):
            message = f"There are {len(index)} times for {len(frame)} rows. Give one for each row."
            raise exception("Usage", "bad_arrays", message)
        if frame.empty:
            raise exception("Usage", "bad_arrays", "There are no values. Give at least one column with rows.")
        levels = self._levels(index, frame, are_times=times is not None)
        if len(levels) > 1 and frame.shape[1] == 1:
            self.known["value"] = _name(frame.columns[0])
        self.columns = [self._column(_name(name), values) for name, values in [*levels, *frame.items()]]

    def _levels(self, index: pd.Index, frame: pd.DataFrame, are_times: bool) -> list[tuple[object, pd.Series]]:
        """The index as columns. Beside a single column, nothing else can hold the times."""
        is_alone, has_dates = frame.shape[1] == 1, any(dtype.kind == "M" for dtype in frame.dtypes)
        are_times = are_times or index.dtype.kind in "Mm" or isinstance(index, pd.PeriodIndex)
        if are_times:
            name = "time"
        elif index.nlevels > 1:
            return [(own or "index", pd.Series(index.get_level_values(at))) for at, own in enumerate(index.names)]
        elif index.name is not None:
            name = _name(index.name)
        elif index.dtype.kind not in "iu":
            name = "time" if is_alone else "index"
        elif _are_years(index) and not has_dates:
            name = "year"
        else:
            return []
        if are_times or is_alone:
            self.known["time"] = name
        if index.dtype.kind == "m":
            self.known["time_unit"] = "s"
        return [(name, pd.Series(index))]

    def _column(self, name: str, values: pd.Series) -> tuple[str, Column]:
        if isinstance(values.dtype, pd.PeriodDtype):
            values = values.dt.to_timestamp()
        match values.dtype.kind:
            case "M":
                return name, (self._seconds(pd.DatetimeIndex(values)), True)
            case "m":
                return f"{name} (s)", (pd.TimedeltaIndex(values).to_numpy() / np.timedelta64(1, "s"), False)
            case "f" if getattr(values.dtype, "itemsize", 8) < 8:
                # By way of text, a code such as -99.9 stays exactly that.
                return name, (values.to_numpy(np.float32, na_value=np.nan).astype(str).astype(np.float64), False)
            case "f" | "i" | "u":
                return name, (np.require(values.to_numpy(np.float64, na_value=np.nan), requirements=["C", "A"]), False)
            case "c":
                raise TypeError(f"The column {name!r} holds complex numbers. Give their size or their real part.")
        return name, ["" if is_missing else str(value) for value, is_missing in zip(values, values.isna(), strict=True)]

    def _seconds(self, dates: pd.DatetimeIndex) -> NDArray[np.float64]:
        """As in a file, all dates take the offset of the first, so that summer time makes no gap and no repeat."""
        if dates.tz is not None:
            if self.zone is None and dates.notna().any():
                self.zone = dt.timezone(dates.min().utcoffset() or dt.timedelta())
            dates = dates.tz_convert(self.zone).tz_localize(None)
        return (dates.as_unit("us").to_numpy() - np.datetime64(0, "us")) / np.timedelta64(1, "s")


def _frame(x: Any) -> pd.DataFrame:
    if isinstance(x, pd.DataFrame):
        return x
    if isinstance(x, pd.Series):
        return x.to_frame("value" if x.name is None else _name(x.name))
    array = np.asanyarray(x)
    if array.ndim not in (1, 2):
        raise TypeError(f"Cannot analyse this {type(x).__name__}. Give a Series, a DataFrame, an array or paths.")
    frame = pd.DataFrame(array.astype(array.dtype.newbyteorder("=")))
    if array.dtype.names is None:
        frame.columns = ["value"] if array.ndim == 1 else [f"Column {place + 1}" for place in range(array.shape[1])]
    return frame


def _are_years(index: pd.Index) -> bool:
    """Any other whole numbers without a name only number the rows, as those that `dropna` leaves do."""
    return bool(len(index) > 0 and index.min() >= 1500 and index.max() <= 2200)


def _name(label: object) -> str:
    return " ".join(map(str, label)) if isinstance(label, tuple) else str(label)
