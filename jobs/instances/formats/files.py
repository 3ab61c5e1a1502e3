"""Recognising a file by its content, and reading it with its companions."""

from jobs.instances.draft import Draft
from jobs.instances.formats.orlib import read_orlib
from jobs.instances.formats.tsplib import is_tsplib, read_tsplib
from jobs.instances.source import File
from jobs.text import read_text


def read_files(source: File) -> Draft:
    text = read_text(source.path)
    if source.format == "tsplib" or is_tsplib(text):
        draft = read_tsplib(source.path, text, unrounded=source.decimals is not None)
    else:
        draft = read_orlib(source.path, text)
    return draft if source.first is None else draft.first(source.first)
