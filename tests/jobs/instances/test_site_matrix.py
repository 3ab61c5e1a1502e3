import pytest

from jobs.errors import InputError
from jobs.instances import fixed_point, make_case
from jobs.instances.source import File
from runner.cli.solve_source import without_unneeded_site_matrix
from tests.commands import run

CLIENTS, SITES = "x,y\n0,0\n1,1\n", "x,y\n-900,0\n3,1\n900,0\n"


def test_an_unwanted_site_matrix_is_left_out_and_the_rest_is_the_same(read, monkeypatch):
    monkeypatch.setattr(fixed_point, "_FEW_SITES", 2)
    whole, lean = read(CLIENTS, sites=SITES), read(CLIENTS, sites=SITES, site_matrix=False)
    assert (whole.distances.between.shape, lean.distances.between.shape) == ((3, 3), (0, 0))
    assert lean.distances.by_client.tolist() == whole.distances.by_client.tolist()
    with pytest.raises(InputError, match="`site_matrix`"):
        make_case(lean, "pncp", 2)


def test_a_small_site_matrix_stays_so_that_the_digest_does(read):
    assert read(CLIENTS, sites=SITES, site_matrix=False).digest == read(CLIENTS, sites=SITES).digest


@pytest.mark.parametrize(("flags", "kept"), [((), False), (("--site-matrix",), True)])
def test_solve_leaves_it_out_unless_the_problem_or_stored_results_have_it(tmp_path, flags, kept):
    source, out = File(tmp_path / "clients.csv", sites=tmp_path / "sites.csv"), tmp_path / "out"
    assert without_unneeded_site_matrix(source, "pncp", None) == source
    assert without_unneeded_site_matrix(source, "pscp", out).site_matrix is False
    source.path.write_text(CLIENTS)
    source.sites.write_text(SITES)
    run("solve", source.path, "--sites", source.sites, "-p", 1, "--problem", "pcp", "--out", out, *flags)
    assert without_unneeded_site_matrix(source, "pcp", out).site_matrix is kept
    run("verify", out)
