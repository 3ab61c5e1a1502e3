"""Downloading OR-Library's pmed1 to pmed40 (J. E. Beasley) into the data folder."""

import csv
import hashlib
from collections.abc import Callable
from http.client import HTTPException
from importlib.resources import files
from pathlib import Path
from urllib.error import HTTPError
from urllib.request import urlopen

from jobs.errors import InputError
from jobs.instances.data_folder import orlib_path
from jobs.instances.formats.orlib import parse_orlib
from jobs.text import decode, read_bytes
from kernels.files.atomic import replacing

MIRRORS = (
    "https://people.brunel.ac.uk/~mastjjb/jeb/orlib/files",
    "https://www.brunel.ac.uk/~mastjjb/jeb/orlib/files",
    "https://raw.githubusercontent.com/anto-nainFR/p-center-problem"
    "/f1760707d4bb81c23a274e50db3972300028188d/instances/pmed",
)
_TIMEOUT_SECONDS = 20
_MAX_BYTES = 2**22


def fetch_orlib(url: str | None = None, log: Callable[[str], object] = print) -> Path:
    """Download the files that are missing or wrong, from the folder at `url` or else from the mirrors.

    Returns the folder that holds them.
    """
    mirrors = [url.rstrip("/")] if url else list(MIRRORS)
    digests = expected_digests()
    wanted = [number for number, digest in digests.items() if not _is_there(orlib_path(number), digest)]
    for number in wanted:
        path = orlib_path(number)
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            with replacing(path) as temporary, temporary.open("wb") as file:
                file.write(_download(path.name, digests[number], mirrors))
        except OSError as error:
            cause = f"cannot be written: {error.strerror}"
            raise InputError(f"{path}: {cause}; set PCENTER_DATA to another folder") from None
        log(f"fetched {path.name} from {mirrors[0]}")
    folder = orlib_path(1).parent
    log(f"all {len(digests)} OR-Library files are {'now' if wanted else 'already'} in {folder}")
    return folder


def expected_digests() -> dict[int, str]:
    lines = files(__package__).joinpath("orlib_digests.csv").read_text(encoding="ascii").splitlines()
    return {int(number): digest for number, digest in csv.reader(lines[1:])}


def numbers_digest(data: bytes, name: str) -> str:
    """The SHA-256 of a file's numbers, as little-endian doubles. Copies differ in spaces and line ends."""
    n, p, edges, _ = parse_orlib(name, decode(data, name)[0])
    return hashlib.sha256(f"{n} {p} ".encode() + edges.astype("<f8").tobytes()).hexdigest()


def _is_there(path: Path, digest: str) -> bool:
    try:
        return numbers_digest(read_bytes(path), path.name) == digest
    except InputError:
        return False


def _download(name: str, digest: str, mirrors: list[str]) -> bytes:
    """From the first mirror that has it right. One that fails goes last, so it is not waited for again."""
    failures = []
    for _ in range(len(mirrors)):
        address = f"{mirrors[0]}/{name}"
        try:
            with urlopen(address, timeout=_TIMEOUT_SECONDS) as response:
                data: bytes = response.read(_MAX_BYTES)
            if numbers_digest(data, name) == digest:
                return data
            cause = "its numbers are not OR-Library's"
        except InputError:
            cause = "it is not a whole OR-Library file"
        except HTTPError as error:
            error.close()
            cause = str(error)
        except (OSError, ValueError, HTTPException) as error:
            cause = str(getattr(error, "reason", error))
        failures.append(f"{address}: {cause}")
        mirrors.append(mirrors.pop(0))
    raise InputError(f"could not fetch {name} ({'; '.join(failures)}); give another source with --url")
