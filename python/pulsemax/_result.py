"""What `analyse` returns."""

import json
import math
import os
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, Literal

import pandas as pd

from . import _native
from ._errors import Remedy, exception


@dataclass(frozen=True)
class Finding:
    """A warning of the reader or of a check. The reference lists the codes."""

    code: str
    message: str
    severity: Literal["serious", "caution", "note"]
    remedies: list[Remedy]


class Result:
    """An analysis. In a study, the figure and the verdict are those of the open case, which `channel` names."""

    def __init__(self, analysis: _native.Analysis) -> None:
        self._analysis = analysis
        self._cases: list[dict[str, Any]] = json.loads(analysis.cases())
        if all(case["error"] for case in self._cases):
            # It raises the reason.
            analysis.outcome()

    @cached_property
    def _outcome(self) -> dict[str, Any]:
        return dict(json.loads(self._analysis.outcome()))

    @property
    def question(self) -> str:
        """What was asked, as in "100-year return level". The setting `ask` chooses it."""
        return str(self._outcome["question"])

    @property
    def value(self) -> float:
        """The figure that was asked for. It is NaN where the model says nothing of it, as for β with no resistance."""
        return _numbers(self._outcome["figure"])[0]

    @property
    def interval(self) -> tuple[float, float]:
        """Its lower and its upper end, which are NaN where it has none."""
        return _numbers(self._outcome["figure"])[1:]

    @property
    def unit(self) -> str:
        """The unit of the figure."""
        return str(self._outcome["unit"])

    @property
    def trust(self) -> Literal["sound", "care", "unfit"]:
        """How far the figure can be trusted."""
        trust: Literal["sound", "care", "unfit"] = self._outcome["trust"]
        return trust

    @property
    def verdict(self) -> str:
        """The same as a sentence."""
        return str(self._outcome["verdict"])

    @property
    def warnings(self) -> list[Finding]:
        """The reasons for the verdict, the most serious first."""
        return [
            Finding(each["code"], each["message"], each["severity"], [Remedy._of(one) for one in each["remedies"]])
            for each in self._outcome["warnings"]
        ]

    @property
    def cases(self) -> pd.DataFrame:
        """A row for each case of a study, in their natural order. It is empty if there is no study."""
        rows = [
            (case["name"], *_numbers(case["figure"]), case["unit"], case["trust"], (case["error"] or {}).get("message"))
            for case in self._cases
        ]
        columns = ["name", "value", "lower", "upper", "unit", "trust", "error"]
        return pd.DataFrame(rows, columns=columns).set_index("name")

    @cached_property
    def tables(self) -> dict[str, pd.DataFrame]:
        """Every table of the page, such as "return-level-table". Each has its caption in `attrs`."""
        tables = {}
        for name, caption, header, rows in self._analysis.tables():
            tables[name] = pd.DataFrame(rows, columns=header)
            tables[name].attrs["caption"] = caption
        return tables

    @cached_property
    def charts(self) -> dict[str, str]:
        """Every chart of the page as SVG, such as "return-levels"; and in a study "case-NAME" for each case."""
        return dict(self._analysis.charts())

    def to_dict(self) -> dict[str, Any]:
        """The whole result, as `pulsemax --json` prints it."""
        return dict(json.loads(self._analysis.json()))

    def report(self, path: str | os.PathLike[str] | None = None) -> str:
        """The report as HTML, which is written to `path` too if that is given."""
        html = self._analysis.report()
        if path is not None:
            Path(path).write_text(html, encoding="utf-8")
        return html

    def link(self, page: str = "http://127.0.0.1:8080/") -> str:
        """A link that holds the events, and opens this analysis in the page at that address."""
        fragment = self._analysis.link()
        if fragment is None:
            message = "The record has too many events for a link. Use save(), and drop that file on the page."
            raise exception("Usage", "oversized_link", message)
        return page.partition("#")[0] + fragment

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes a saved analysis, which the page, the command and `analyse` reopen."""
        text = self._analysis.saved()
        if text is None:
            raise exception("File", "unwritable", f"Cannot write {path}: there are no events.")
        Path(path).write_text(text, encoding="utf-8", newline="")

    def _complaint(self) -> str:
        """What a script that reads only the figures must still be told."""
        if self._cases:
            unfit = [case["name"] for case in self._cases if case["trust"] == "unfit"]
            return f"These cases have no figure to design to: {', '.join(unfit)}." if unfit else ""
        serious = [each.message for each in self.warnings if each.severity == "serious"]
        return " ".join([self.verdict, *serious]) if self.trust == "unfit" else ""

    def _left_out(self) -> list[str]:
        """What a table of all columns says of those that it lacks."""
        warned = self.to_dict()["warnings"] if self._cases else []
        return [each["message"] for each in warned if each["code"] == "columns_left_out"]

    def _repr_html_(self) -> str:
        return self._analysis.html()

    def __repr__(self) -> str:
        if self._cases:
            return f"<pulsemax.Result of {len(self._cases)} cases>\n{self.cases}"
        figure = f"{self.value:.4g} {self.unit}".strip()
        interval = f"{self.interval[0]:.4g} to {self.interval[1]:.4g}"
        return f"<pulsemax.Result {self.question}: {figure} ({interval}). {self.verdict}>"


def _numbers(figure: dict[str, Any] | None) -> tuple[float, float, float]:
    """The value and the ends of its interval. JSON has no number for an end that is infinite."""
    if figure is None:
        return math.nan, math.nan, math.nan
    lower, upper = figure["interval"] or (math.nan, math.nan)
    return figure["value"], -math.inf if lower is None else lower, math.inf if upper is None else upper
