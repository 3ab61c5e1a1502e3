"""Matplotlib figures as inline images. Matplotlib is slow to import, so that waits for the first figure."""

import base64
import io
import logging
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, Literal

from markupsafe import Markup

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_INK, _MUTED, _RULE = "#1b2430", "#5f6b7a", "#dfe3e8"
_STYLE: Any = {
    "text.parse_math": False,  # a name with two dollar signs is not a formula
    "text.usetex": False,
    "font.size": 9,
    "text.color": _INK,
    "axes.edgecolor": _RULE,
    "axes.labelcolor": _MUTED,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "xtick.color": _MUTED,
    "ytick.color": _MUTED,
    "grid.color": _RULE,
    "legend.frameon": False,
    "svg.fonttype": "none",  # the browser has fonts for more scripts than matplotlib
    "svg.hashsalt": "pcenter",
}
_MEDIA_TYPES = {"svg": "image/svg+xml", "png": "image/png"}


@contextmanager
def new_figure(width: float, height: float) -> Iterator["Figure"]:
    """A figure in the pages' style, sized in inches. Draw it and call `inline_image` within the block."""
    # Under a read-only home, matplotlib falls back on a temporary folder, which is not worth a warning.
    logging.getLogger("matplotlib").setLevel(logging.ERROR)
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    with rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        yield Figure((width, height), layout="constrained")


def inline_image(figure: "Figure", description: str, kind: Literal["svg", "png"] = "svg") -> Markup:
    """An `img` element that holds the figure. Use `png`, or rasterized artists, for thousands of marks."""
    image = io.BytesIO()
    figure.savefig(image, format=kind, dpi=160, metadata={"Date": None})
    source = f"data:{_MEDIA_TYPES[kind]};base64,{base64.b64encode(image.getvalue()).decode()}"
    return Markup('<img class="figure" alt="{}" src="{}">').format(description, source)
