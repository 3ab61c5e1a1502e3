"""What all pages share: the templates, which escape every value and extend `base.html.jinja`."""

from functools import cache
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from runner import __version__


def render(template: str, **context: Any) -> str:
    return _environment().get_template(template).render(context, version=__version__)


@cache
def _environment() -> Environment:
    return Environment(
        loader=PackageLoader(__package__),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
