"""The one widget helper: a figure whose artists follow sliders, or a still of it."""

import html
import math
import os
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from IPython.core.getipython import get_ipython

from hwlib import ValidityWarning
from hwlib._numerics.checks import quietly
from hwlib.figures._style import Picture


def is_live() -> bool:
    """Whether a person is at the notebook, rather than papermill, nbconvert or nbval.

    Front ends tell the kernel that they can answer `input()`, and batch runners that they
    cannot. The environment variable HWLIB_LIVE (0 or 1) overrides that sign.
    """
    if "HWLIB_LIVE" in os.environ:
        return os.environ["HWLIB_LIVE"] == "1"
    kernel = getattr(get_ipython(), "kernel", None)
    if kernel is None or not hasattr(kernel, "get_parent"):
        return kernel is not None
    return bool(kernel.get_parent().get("content", {}).get("allow_stdin", True))


@dataclass(frozen=True)
class Slider:
    """A number between `low` and `high`, which starts as near to `value` as it can.

    `label` is plain text with the unit. With `log`, `step` is in decades. `critical` lists the
    values at which the theory is delicate: the tests visit them. `play` adds a play button.
    """

    label: str
    low: float
    high: float
    value: float
    step: float
    log: bool = False
    play: bool = False
    critical: Sequence[float] = ()

    @property
    def start(self) -> float:
        return min(max(self.value, self.low), self.high)

    @property
    def landmarks(self) -> Sequence[float]:
        return (self.low, self.high, *self.critical)

    def widgets(self) -> list[Any]:
        """The control, followed by whatever stands beside it."""
        import ipywidgets as w

        look = _look(self.label) | {"value": self.start, "step": self.step}
        if self.log:
            ends = {"min": math.log10(self.low), "max": math.log10(self.high)}
            slider = w.FloatLogSlider(**ends, **look, readout_format=".3g")
        elif all(isinstance(n, int) for n in (self.low, self.high, self.step)):
            slider = w.IntSlider(min=self.low, max=self.high, **look)
        else:
            decimals = len(f"{self.step:.4f}".rstrip("0").partition(".")[2])
            look["readout_format"] = f".{decimals}f"
            slider = w.FloatSlider(min=self.low, max=self.high, **look)
        if not self.play:
            return [slider]
        frames = round((self.high - self.low) / self.step)
        player = w.Play(min=0, max=frames, interval=100, repeat=True, show_repeat=False)
        player.observe(lambda c: setattr(slider, "value", self.low + c.new * self.step), "value")
        return [slider, player]


@dataclass(frozen=True)
class Choice:
    """One of a few words."""

    label: str
    landmarks: Sequence[str]
    start: str

    def widgets(self) -> list[Any]:
        import ipywidgets as w

        return [w.Dropdown(options=self.landmarks, value=self.start, **_look(self.label))]


def _look(label: str) -> dict[str, Any]:
    layout = {"width": "560px", "max_width": "100%"}
    return {"description": label, "style": {"description_width": "210px"}, "layout": layout}


class Explorer:
    """A picture, the function that updates its artists, and a control for each argument of it.

    `update` raises `ValueError` for a setting that is impossible.
    """

    def __init__(
        self, picture: Picture, update: Callable[..., None], **controls: Slider | Choice
    ) -> None:
        self.picture, self.update, self.controls = picture, update, controls
        self.start = {name: control.start for name, control in controls.items()}

    def still(self) -> Picture:
        """The picture at the starting values. Errors are not caught: they must fail a report."""
        with quietly():
            self.update(**self.start)
        return self.picture

    def caption(self) -> str:
        settings = [
            f"{control.label}: {value if isinstance(value, str) else format(value, '.4g')}"
            for control, value in zip(self.controls.values(), self.start.values(), strict=True)
        ]
        return f"A still of the explorer ({'; '.join(settings)}). Run the notebook to move it."

    def frame(self, **values: Any) -> tuple[bytes | None, str]:
        """The PNG for a setting, or None if it is impossible, and a sentence for the reader."""
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", ValidityWarning)
            try:
                self.update(**values)
            except ValueError as error:
                return None, f"No picture for this setting: {str(error).rstrip('.')}."
        cautions = dict.fromkeys(str(warning.message) for warning in caught)
        return self.picture.png(quick=True), " ".join(f"Caution: {text}" for text in cautions)

    def widget(self) -> Any:
        """Controls above the live picture.

        The callback draws before it returns. The browser holds back a control's next value
        until the kernel is idle and then sends only the latest, so a fast drag has no backlog.
        """
        import ipywidgets as w

        rows = {name: control.widgets() for name, control in self.controls.items()}
        image = w.Image(format="png", layout={"max_width": "100%", "object_fit": "contain"})
        remark = w.HTML()

        def refresh(_: object = None) -> None:
            png, sentence = self.frame(**{name: row[0].value for name, row in rows.items()})
            image.layout.display = "none" if png is None else None
            image.value = png or image.value
            remark.value = html.escape(sentence)

        for row in rows.values():
            row[0].observe(refresh, "value")
        refresh()
        box = w.VBox([*(w.HBox(row) for row in rows.values()), w.Box([image]), remark])
        box.add_class("hwlib-explorer")
        return box
