import pytest

from flows.plant.folder import Plant
from flows.plant.settings_file import load_settings
from tests.plants import resurs
from tests.samples import lives


@pytest.mark.parametrize(
    ("toml", "said"),
    [
        ("shedule = '0 2 * * *'", ["shedule", "schedule"]),
        ("[defaults]\nconfidense = 0.9", ["defaults.confidense", "confidence"]),
        ("[cohorts.'a b']\nstok = 1", ['cohorts."a b".stok', "stock"]),
        ("[sources.'lives/*']\ndecimals = ','", ["decimals", "one is decimal."]),
        ("[sources.x]\nrules = [{ if = {}, when = {}, set = {} }]", ["rules.1.if"]),
        ("[defaults]\ntimezone = 'UTC'", ["belongs at the top"]),
        ("[defaults]\nconfidence = 95", ["confidence = 95", "less than 1"]),
        ("[defaults]\nassumed_shape = nan", ["assumed_shape"]),
        ("[defaults]\nstock = true", ["stock = true"]),
        ("[defaults]\nmethod = 'best'", ["'mle' or 'moments'"]),
        ("timezone = 'Europe/Berlim'", ["Europe/Berlin"]),
        ("timezone = '../../etc'", ["time zone"]),
        ("schedule = 'nightly'", ["0 2 * * *"]),
        ("schedule = '0 2 31 2 *'", ["schedule"]),
        ("notify_url = 'file:///secret'", ["http://"]),
        ("cohorts = 3", ["[section]"]),
        ("[defaults\n", ["line 1"]),
    ],
)
def test_a_wrong_setting_is_named_with_its_cure(plant, toml, said):
    result = resurs("run", plant.configure(toml).root)
    assert result.exit_code == 2
    for words in ("resurs.toml", *said):
        assert words in result.stderr
    assert "secret" not in result.stderr


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_settings_saved_by_notepad_are_read(plant, encoding):
    (plant.root / "resurs.toml").write_text("[cohorts.'Клеть']\nstock = 3", encoding=encoding)
    assert load_settings(Plant(plant.root)).cohorts["Клеть"].stock == 3


def test_a_narrower_section_adds_to_a_wider_one(plant):
    plant.configure(
        "[sources.'events/a[1].csv']\ndecimal = ','\ncolumns.at = 'When'\n"
        "[sources.'events/*']\ndecimal = '.'\ncolumns.asset = 'What'\n"
    )
    settings = load_settings(Plant(plant.root)).for_source("events/a[1].csv")
    assert (settings.decimal, settings.columns) == (",", {"asset": "What", "at": "When"})


def test_a_section_that_matches_nothing_is_pointed_out(plant, no_audit):
    plant.configure("[cohorts.seal]\nstock = 1\n[sources.'lives/seal.csv']\n[cohorts.' SEALS']")
    note = plant.drop("lives/seals.csv", lives()).run().row("runs")["note"]
    assert '[cohorts."seal"] in resurs.toml matches no cohort. The nearest is "seals"' in note
    assert 'matches no file. The nearest is "lives/seals.csv"' in note
    assert "SEALS" not in note


def test_a_folder_that_is_no_plant_is_left_as_it_is(tmp_path):
    result = resurs("run", tmp_path)
    assert (result.exit_code, list(tmp_path.iterdir())) == (2, [])
    assert "resurs init" in result.stderr
