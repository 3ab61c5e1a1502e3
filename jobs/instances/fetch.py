"""Downloading OR-Library's (J. E. Beasley) and TSPLIB's (G. Reinelt) files into the data folder."""

import csv
import gzip
import hashlib
import re
import zlib
from collections.abc import Sequence
from http.client import HTTPException
from importlib.resources import files
from io import BytesIO
from pathlib import Path
from urllib.error import HTTPError
from urllib.request import urlopen

import numpy as np

from jobs.errors import InputError
from jobs.instances.data_folder import data_folder
from kernels.files.atomic import replacing

TITLES = {"orlib": "OR-Library", "tsplib": "TSPLIB"}
MIRRORS = {
    "orlib": (
        "https://people.brunel.ac.uk/~mastjjb/jeb/orlib/files",
        "https://www.brunel.ac.uk/~mastjjb/jeb/orlib/files",
        "https://raw.githubusercontent.com/anto-nainFR/p-center-problem"
        "/f1760707d4bb81c23a274e50db3972300028188d/instances/pmed",
    ),
    "tsplib": (
        "https://comopt.ifi.uni-heidelberg.de/software/TSPLIB95/tsp",
        "http://comopt.ifi.uni-heidelberg.de/software/TSPLIB95/tsp",
    ),
}
_PACKINGS = {"orlib": ("",), "tsplib": (".gz", "")}
"""The endings under which a mirror may have a file."""
_TIMEOUT_SECONDS = 20
_MAX_BYTES = 2**23


def fetch(collection: str, names: Sequence[str] = (), url: str | None = None) -> Path:
    """Download the files that are missing or wrong, from the folder at `url` or else from the mirrors.

    Without `names`, these are all the files whose digests are known. Returns the folder that holds them.
    """
    title, folder = TITLES[collection], data_folder() / collection
    sources = [
        (mirror.rstrip("/"), packing)
        for mirror in ([url] if url else MIRRORS[collection])
        for packing in _PACKINGS[collection]
    ]
    digests = _chosen(expected_digests(collection), names, title)
    wanted = [name for name, digest in digests.items() if not _is_there(folder / name, digest)]
    for name in wanted:
        try:
            folder.mkdir(parents=True, exist_ok=True)
            with replacing(folder / name) as temporary, temporary.open("wb") as file:
                file.write(_download(name, digests[name], sources, title))
        except OSError as error:
            cause = f"cannot be written: {error.strerror}"
            raise InputError(f"{folder / name}: {cause}; set PCENTER_DATA to another folder") from None
        print(f"fetched {name} from {sources[0][0]}")
    print(f"all {len(digests)} {title} files are {'now' if wanted else 'already'} in {folder}")
    return folder


def expected_digests(collection: str) -> dict[str, str]:
    lines = files(__package__).joinpath("digests.csv").read_text(encoding="ascii").splitlines()
    return {name: digest for owner, name, digest in csv.reader(lines[1:]) if owner == collection}


def numbers_digest(data: bytes) -> str:
    """The SHA-256 of TSPLIB's distance rule, if any, and of the lines of numbers, as little-endian doubles.

    Copies of a file differ in spaces, line ends and comments.
    """
    rules = re.findall(rb"EDGE_WEIGHT_(?:TYPE|FORMAT)\s*:\s*(\w+)", data)
    lines = re.findall(rb"(?m)^[ \t]*[-+.\d][-+.\deE \t\r]*$", data)
    numbers = np.array(b" ".join(lines).split(), "<f8")
    return hashlib.sha256(b" ".join(rules) + numbers.tobytes()).hexdigest()


def _chosen(digests: dict[str, str], names: Sequence[str], title: str) -> dict[str, str]:
    by_stem = {name.partition(".")[0]: name for name in digests}
    stems = [name.partition(".")[0] for name in names] or list(by_stem)
    if unknown := [stem for stem in stems if stem not in by_stem]:
        raise InputError(f"`fetch` knows no {title} file {unknown[0]}; it knows {', '.join(by_stem)}")
    return {by_stem[stem]: digests[by_stem[stem]] for stem in stems}


def _unpacked(data: bytes) -> bytes:
    return gzip.GzipFile(fileobj=BytesIO(data)).read(_MAX_BYTES) if data.startswith(b"\x1f\x8b") else data


def _is_there(path: Path, digest: str) -> bool:
    try:
        return numbers_digest(path.read_bytes()) == digest
    except (OSError, ValueError):
        return False


def _download(name: str, digest: str, sources: list[tuple[str, str]], title: str) -> bytes:
    """From the first source that has it right. One that fails goes last, so it is not waited for again."""
    failures = []
    for _ in range(len(sources)):
        mirror, packing = sources[0]
        address = f"{mirror}/{name}{packing}"
        try:
            with urlopen(address, timeout=_TIMEOUT_SECONDS) as response:
                data = _unpacked(response.read(_MAX_BYTES))
            if numbers_digest(data) == digest:
                return data
            cause = f"its numbers are not {title}'s"
        except HTTPError as error:
            error.close()
            cause = str(error)
        except (OSError, ValueError, EOFError, zlib.error, HTTPException) as error:
            cause = str(getattr(error, "reason", error))
        failures.append(f"{address}: {cause}")
        sources.append(sources.pop(0))
    raise InputError(f"could not fetch {name} ({'; '.join(failures)}); give another source with --url")
