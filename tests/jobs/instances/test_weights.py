import numpy as np
import pytest

from jobs.errors import InputError
from jobs.instances import from_matrix, load, make_case
from jobs.instances.source import File
from jobs.instances.weights import with_weights

POINTS = "name,x,y,population\na,0,0,10\nb,3,0,0\nc,9,0,2.5\n"
MATRIX = ",a,b,c\na,0,3,9\nb,3,0,6\nc,9,6,0\n"


@pytest.fixture
def read(tmp_path):
    def read(text, weights_file=None, **options):
        (tmp_path / "main.csv").write_text(text)
        if weights_file:
            options["weights"] = tmp_path / "weights.csv"
            options["weights"].write_text(weights_file)
        return load(File(tmp_path / "main.csv", **options))

    return read


def weights(instance):
    return (instance.weights / 10**instance.weight_decimals).tolist()


@pytest.mark.parametrize(
    "text",
    [
        POINTS,
        "name;x;y;Population\na;0;0;10\nb;3;0;0\nc;9;0;2,5\n",
        "x,y,population\n0,0,10\n3,0,0\n9,0,2.5\n",
        "place,a,b,c,population\na,0,3,9,10\nb,3,0,6,0\nc,9,6,0,2.5\n",
        "client,site,distance,population\na,s,1,10\na,t,2,10\nb,s,1,0\nb,t,2,0\nc,s,1,2.5\nc,t,3,2.5\n",
    ],
    ids=["points", "decimal comma", "no IDs", "matrix", "pairs"],
)
def test_a_column_of_the_main_file(read, text):
    assert weights(read(text, weights="population")) == [10, 0, 2.5]


@pytest.mark.parametrize(
    "text",
    [
        "10\n0\n2.5\n",
        "risk\n10\n0\n2.5\n",
        "10,0,2.5\n",
        "c,2.5\na,10\nb,0\n",
        "risk,name\n2.5,c\n10,a\n0,b\n",
        "name,area,population\nc,1,2.5\nelsewhere,2,n/a\nb,3,0\na,4,10\n",
    ],
)
def test_a_file_goes_by_id_or_else_by_order(read, text):
    assert weights(read(MATRIX, text)) == [10, 0, 2.5]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a,1\nb,-2\nc,1\n", r"row 2, column 2: the weight -2 is negative"),
        ("a,1\nb,\nc,1\n", r"row 2, column 2: the cell is empty"),
        ("a,1\nc,1\n", "no weight for the client 'b'"),
        ("a,1\nb,1\nc,1\na,2\n", "row 1.*another later"),
        ("1\n2\n", "2 weights for 3 clients"),
        ("0\n0\n0\n", "every weight is 0"),
        ("id,u,v\na,1,2\nb,1,2\nc,1,2\n", "--weights-column"),
    ],
)
def test_a_bad_file_is_refused(read, text, message):
    with pytest.raises(InputError, match=message):
        read(MATRIX, text)


def test_a_population_is_only_mentioned_unless_asked_for(read):
    instance = read(POINTS)
    assert instance.weights is None and "--weights 'population'" in " ".join(instance.notes)
    assert instance.digest != read(POINTS, weights="population").digest
    assert weights(read(POINTS, weights="population", first=2)) == [10, 0]
    with pytest.raises(InputError, match="neither a column nor a file; it has name, x, y, population"):
        read(POINTS, weights="people")


def test_a_changed_file_of_weights_is_another_instance(read):
    assert read(MATRIX, "1\n2\n3\n").digest != read(MATRIX, "1\n2\n4\n").digest


def test_arrays_and_mappings():
    instance = from_matrix([[0, 1], [1, 0], [np.inf, np.inf]])
    assert weights(with_weights(instance, {3: 0, 2: 0.1, 1: 7})) == [7, 0.1, 0]
    assert weights(with_weights(instance, np.float32([0.1, 1, 2]))) == [0.1, 1, 2]
    assert "rounded" in with_weights(instance, [1 / 3, 1, 1]).notes[-1]
    assert make_case(with_weights(instance, [1, 1, 0]), "pcp", 1).weights.tolist() == [1, 1, 0]
    for bad in ([1, 2], [1, -1, 1], [1, np.nan, 1], [1, None, 1], "abc", [1e-12, 1, 1e6], [1, 1, 1e12]):
        with pytest.raises(InputError):
            with_weights(instance, bad)
