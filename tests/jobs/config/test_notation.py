import pytest

from jobs.config.document import Document
from jobs.config.values import parse_numbers
from jobs.errors import InputError


def tree(tmp_path, text):
    (tmp_path / "a.yaml").write_text(text)
    return Document(tmp_path / "a.yaml").tree


def test_merged_keys_give_way_to_own_and_earlier_ones(tmp_path):
    text = "a: &a {p: 1, q: 1}\nb: &b {<<: *a, q: 2, r: 2}\nc: {p: 3, <<: [*b, *a]}"
    assert tree(tmp_path, text)["c"] == {"p": "3", "q": "2", "r": "2"}


@pytest.mark.parametrize(
    ("text", "message"), [("a: {<<: 5}", "`<<` takes keys"), ("a: &a {<<: *a}", "itself")]
)
def test_a_bad_merge_is_refused(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        tree(tmp_path, text)


def test_many_huge_ranges_are_refused_before_they_are_listed():
    with pytest.raises(ValueError, match="more than 2,000,000 numbers"):
        parse_numbers([f"{start}000000-{start}999999" for start in range(1, 101)])
