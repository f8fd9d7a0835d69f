"""Reports: a notebook run through papermill on the user's parameters, as HTML, JSON and figures."""

from hwlib.reports._batch import Case, build_cases
from hwlib.reports._execute import ReportError
from hwlib.reports._single import build

__all__ = ["Case", "ReportError", "build", "build_cases"]
