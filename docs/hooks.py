"""What MkDocs needs to build the site from pages that are also read as plain files."""

import re
from pathlib import Path

from latex2mathml.converter import convert
from mkdocs.structure.files import File

import runner
from runner.cli.parser import _COMMANDS, command_parser

ROOT = Path(__file__).parents[1]
TOP_PAGES = {"README.md": "index.md", "CONTRIBUTING.md": "contributing.md", "LICENSE": "licence.md"}


def on_files(files, config):
    """The files at the top of the repository become pages, with links that fit their new place."""
    for source, page in TOP_PAGES.items():
        text = (ROOT / source).read_text(encoding="utf-8").replace("](docs/", "](")
        for linked, its_page in TOP_PAGES.items():
            text = text.replace(f"]({linked})", f"]({its_page})")
        files.append(File.generated(config, page, content=text))
    return files


def on_page_markdown(markdown, page, **_):
    """Formulas become MathML, which needs no script. Reference pages are completed from the source."""
    if page.file.src_uri == "api.md":
        names = sorted(runner.__all__, key=str.swapcase)  # functions first
        homes = (f"::: {getattr(runner, name).__module__}.{name}" for name in names)
        markdown += "\n## Functions and classes\n\n" + "\n\n".join(homes)
    if page.file.src_uri == "commands.md":
        markdown += "\n## Flags\n"
        for name in _COMMANDS:
            markdown += f"\n### {name}\n\n```text\n{command_parser(name, 'pcenter').format_help()}```\n"
    return re.sub(r"(?ms)^```math\n(.*?)^```$", lambda block: convert(block[1], display="block"), markdown)
