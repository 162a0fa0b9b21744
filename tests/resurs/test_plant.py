import pytest

import resurs
from tests.samples import lives

pytestmark = pytest.mark.usefixtures("no_audit")


def test_a_plant_runs_and_answers_queries(plant):
    folder = resurs.Plant(plant.drop("lives/a.csv", lives()).drop("lives/b.csv", b"\0\1").root)
    with pytest.raises(resurs.Error, match="no such release"):
        folder.table("life_fits")
    with pytest.warns(resurs.InputWarning, match="b.csv"):
        result = folder.run()
    assert (result.left_out, result.report.exists()) == (("lives/b.csv",), True)
    assert folder.table("lifetimes").height == 10
    assert folder.table("watchlist").schema["due_on"].is_temporal()
    assert folder.sql("SELECT n_failures FROM life_fits", pandas=True)["n_failures"][0] == 10
    for query, message in (("FROM life_fit", "Did you mean"), ("DELETE FROM runs", "only reads")):
        with pytest.raises(resurs.Error, match=message):
            folder.sql(query)


def test_a_folder_that_is_no_plant_is_refused(tmp_path):
    with pytest.raises(resurs.Error, match="resurs init"):
        resurs.Plant(tmp_path)
