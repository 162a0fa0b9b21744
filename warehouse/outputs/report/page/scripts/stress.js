// Life under heat and stress.

const stressLists = () =>
  Promise.all([
    listing(
      "stress_lives",
      "Life under heat and stress",
      "An extrapolated life lies outside the tested conditions, or beyond the longest life seen.",
      [
        cohortColumn(),
        unitColumn("Temperature", "temperature_c", "°C"),
        unitColumn("Stress", "stress_mpa", "MPa"),
        ageColumn("Median life", "median_life"),
        ageColumn("B10 life", "b10"),
        ageColumn("B10 at least", "b10_lo"),
        shortColumn(
          "Range",
          "extrapolated",
          known((yes) => (yes ? badge("warn", "Extrapolated") : badge("plain", "Tested"))),
        ),
      ],
    ),
    listing("stress_laws", "How heat and stress shorten life", null, [
      cohortColumn(),
      unitColumn("Activation energy", "activation_kj_mol", "kJ/mol"),
      unitColumn("Activation volume", "activation_cm3_mol", "cm³/mol"),
      figureColumn("Shape", "shape"),
    ]),
  ]);
