"""The lifetime maximum of a record of dependent load events, and how far to trust it."""

import os
import warnings
from collections.abc import Sequence
from typing import Any, TypeAlias

import pandas as pd
from numpy.typing import ArrayLike

from . import _native
from ._columns import Table
from ._errors import Error, FileError, FitError, ReadingError, RecordError, Remedy, UnfitWarning, UsageError
from ._result import Finding, Result
from ._settings import Setting, written_pairs

__all__ = [
    "Error",
    "FileError",
    "Finding",
    "FitError",
    "ReadingError",
    "RecordError",
    "Remedy",
    "Result",
    "UnfitWarning",
    "UsageError",
    "analyse",
]

_Path: TypeAlias = str | os.PathLike[str]


def analyse(
    x: pd.Series | pd.DataFrame | ArrayLike | _Path | Sequence[_Path] | None = None,
    /,
    times: ArrayLike | None = None,
    **settings: Setting,
) -> Result:
    """Analyses a record, as the page and the command do.

    Args:
        x: A Series or a DataFrame, whose index holds the times unless it only numbers the rows; an array; a path, or
            a list of paths; or nothing, with the setting `example`. A name such as "flow (m3/s)" gives the unit.
        times: The time of each row, in place of an index.
        **settings: Any setting of the reference, such as `life="50y"` or `return_periods=[10, 100]`. Write `from_`
            for `from`. `None` leaves a setting automatic.

    Raises:
        Error: If there is no answer. In a study, only if no case has one.

    Warns:
        UnfitWarning: If the verdict is not to design to the figure, or a case of a study has none.
        UserWarning: If `channels="all"` leaves out a column of numbers.
    """
    paths = _paths(x)
    if paths is None:
        table = Table(x, times)
        analysis = _native.analyse_columns(table.columns, written_pairs(table.known, settings, table.zone))
    elif times is None:
        analysis = _native.analyse_files(paths, written_pairs({}, settings, None))
    else:
        raise TypeError("`times` goes with an array. For a file, name its column of times with `time`.")
    result = Result(analysis)
    if complaint := result._complaint():
        warnings.warn(complaint, UnfitWarning, stacklevel=2)
    for message in result._left_out():
        warnings.warn(f"{message} Name it in `channels`, beside 'all'.", stacklevel=2)
    return result


def _paths(x: object) -> list[str] | None:
    if x is None:
        return []
    items: Sequence[Any] = x if isinstance(x, list | tuple) else [x]
    return [os.fspath(item) for item in items] if all(isinstance(item, str | os.PathLike) for item in items) else None
