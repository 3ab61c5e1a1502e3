import re
from math import inf

import openpyxl
import pytest

from jobs.errors import InputError
from kernels.model import UNREACHABLE


def lengths(instance, matrix="by_client"):
    """A matrix in the input's unit."""
    rows = getattr(instance.distances, matrix).tolist()
    return [[inf if entry == UNREACHABLE else instance.to_units(entry) for entry in row] for row in rows]


def refused(message):
    """Expect an InputError with this text, in which `...` stands for anything."""
    return pytest.raises(InputError, match=".*".join(map(re.escape, message.split("..."))))


def workbook(**sheets):
    def write(path):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for title, rows in sheets.items():
            sheet = book.create_sheet(title)
            for row in rows:
                sheet.append(row)
        book.save(path)

    return write
