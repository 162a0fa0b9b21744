from tests.plants import resurs


def test_a_run_prints_the_verdict_on_a_change(plant, no_audit):
    ages = (110, 150, 170, 200, 230, 260)
    lives = "".join(f"2020-01-01,{age}\n2022-01-01,{2 * age}\n" for age in ages)
    plant.drop("lives/seals.csv", "installed_on,age_d\n" + lives)
    plant.drop("changes/c.csv", "change,cohort,at\nviton,seals,2022-01-01\n")
    assert "viton (seals): life is longer. Life ×2," in resurs("run", plant.root).stdout


def test_a_typo_in_conditions_gets_the_names_that_it_takes(plant):
    plant.configure("cohorts.bolts.conditions = [{ temp = 20 }]")
    assert "takes temperature_c and stress_mpa" in resurs("run", plant.root).stderr
