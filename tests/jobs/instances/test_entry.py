import json
import pickle
import struct
import zlib
from dataclasses import fields

import numpy as np
import pytest

from jobs.instances.entry import read_entry, write_entry
from jobs.instances.fixed_point import Scaled
from jobs.instances.formats.file_set import read_files
from jobs.instances.source import File


@pytest.fixture
def scaled(tmp_path):
    (tmp_path / "towns.csv").write_text("name,lat,lon\nÅs,59.66,10.79\n007,59.91,10.75\nSki,59.72,10.84\n")
    (tmp_path / "sites.csv").write_text("name,lat,lon\nA,59.7,10.7\nB,59.8,10.9\n")
    return Scaled(read_files(File(tmp_path / "towns.csv", sites=tmp_path / "sites.csv")), decimals=1)


def with_description(path, change):
    """Rewrite the entry's JSON, and give it a checksum that holds."""
    content = path.read_bytes()
    start, _ = struct.unpack("<QI", content[-12:])
    body = content[:start] + change(json.loads(content[start:-12]))
    path.write_bytes(body + struct.pack("<QI", start, zlib.crc32(body)))


def test_every_field_comes_back(scaled, tmp_path):
    write_entry(tmp_path / "entry", scaled)
    read, built = read_entry(tmp_path / "entry", "towns"), scaled.in_memory("towns")
    for field in fields(built):
        assert type(getattr(read, field.name)) is type(getattr(built, field.name))
        np.testing.assert_equal(getattr(read, field.name), getattr(built, field.name))
    assert read.unrounded and not any(matrix.flags.writeable for matrix in read.distances)


@pytest.mark.parametrize(
    "change",
    [
        pickle.dumps,
        lambda facts: json.dumps(facts | {"site_ids": [1, 2, 3]}).encode(),
        lambda facts: json.dumps(facts).replace("<i4", "|O").encode(),
        lambda facts: b"[]",
    ],
    ids=["pickle", "shape", "objects", "list"],
)
def test_an_entry_that_is_not_plain_matching_data_is_a_miss(scaled, tmp_path, change):
    write_entry(tmp_path / "entry", scaled)
    with_description(tmp_path / "entry", lambda facts: json.dumps(facts).encode())
    assert read_entry(tmp_path / "entry", "towns")
    with_description(tmp_path / "entry", change)
    assert read_entry(tmp_path / "entry", "towns") is None
