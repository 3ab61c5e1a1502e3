import pytest

from jobs.errors import InputError
from jobs.instances import fixed_point, make_case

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
