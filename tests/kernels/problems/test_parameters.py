import pytest

from kernels.problems import make_problem, problem_named
from tests import plain


@pytest.mark.parametrize("name", plain.VARIANTS)
def test_a_name_leads_back_to_its_problem(name):
    assert problem_named(name).name == name


def test_defaults_and_spellings_do_not_change_a_name():
    assert make_problem("pncp", backups=1, alpha=None).name == "pncp"
    assert make_problem("neighbor", alpha="3") == problem_named("neighbour( alpha = 3 )")


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("median", "there is no problem 'median'"),
        ("pcp(alpha=2)", "it belongs to closest and neighbour"),
        ("pncp(backups=0)", "at least 1"),
        ("closest(alpha=2.5)", "whole number"),
        ("closest(alpha=101)", "at most 100"),
        ("closest(alpha=2,alpha=3)", "given twice"),
        ("neighbour(count_centers=2)", "true or false"),
    ],
)
def test_a_bad_name_gets_its_cause(name, cause):
    with pytest.raises(ValueError, match=cause):
        problem_named(name)
