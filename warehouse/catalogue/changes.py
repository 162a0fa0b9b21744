"""What a change did to life, and what heat and stress do to it."""

from warehouse.catalogue.schema import AGE_UNIT, COHORT, MODE, NOTE, Column, Table

CHANGE_EFFECTS = Table(
    name="change_effects",
    grain="change, cohort and mode",
    meaning="Whether each recorded change made life longer. Bounds are one-sided, at `confidence`.",
    order=("change", "cohort", "mode"),
    columns=(
        Column("change", "VARCHAR", "The change's name"),
        COHORT,
        MODE,
        Column("basis", "VARCHAR", "What is compared: `life`, or the rates of `wear`"),
        Column("failures_before", "BIGINT", "Failures without the change; null for wear"),
        Column("failures_after", "BIGINT", "Failures with the change; null for wear"),
        Column("life_ratio", "DOUBLE", "Life with the change over life without; null if unknown"),
        Column("life_ratio_lo", "DOUBLE", "Lower bound on the ratio"),
        Column("life_ratio_hi", "DOUBLE", "Upper bound on the ratio"),
        Column(
            "verdict",
            "VARCHAR",
            "`longer`, `shorter`, `no_difference` (both bounds lie within 0.8 to 1.25), or "
            "`too_early`",
        ),
        NOTE,
        Column("changed_on", "DATE", "The first day on which the change took effect"),
        Column("applies_to", "VARCHAR", "`new_parts`, or `all_parts` if it reached those in place"),
        Column("parts_before", "BIGINT", "Parts that were compared without the change"),
        Column("parts_after", "BIGINT", "Parts that were compared with it"),
        Column("forecast_ratio", "DOUBLE", "The ratio that has entered the forecasts, if any has"),
    ),
)

STRESS_LAWS = Table(
    name="stress_laws",
    grain="cohort",
    meaning=(
        "How life falls with heat and stress, for lives that state them. The Weibull scale is "
        "τ₀ · exp((U₀ − γσ)/(R T))."
    ),
    order=("cohort",),
    columns=(
        COHORT,
        Column("activation_kj_mol", "DOUBLE", "Activation energy U₀", "kJ/mol"),
        Column("activation_cm3_mol", "DOUBLE", "Activation volume γ", "cm³/mol"),
        Column("shape", "DOUBLE", "The Weibull shape that all conditions share; null if no law"),
        Column("log_likelihood", "DOUBLE", "Log-likelihood of the fit"),
        NOTE,
    ),
)

STRESS_LIVES = Table(
    name="stress_lives",
    grain="cohort and set of conditions",
    meaning="Lives by the law in stress_laws, at the tested conditions and at `conditions`.",
    order=("cohort", "temperature_c", "stress_mpa"),
    columns=(
        COHORT,
        Column("temperature_c", "DOUBLE", "The part's temperature", "°C"),
        Column("stress_mpa", "DOUBLE", "The stress on the part", "MPa"),
        Column("median_life", "DOUBLE", "Age by which half of the parts fail", "age_unit"),
        Column("b10", "DOUBLE", "Age by which 10 % fail", "age_unit"),
        Column("b10_lo", "DOUBLE", "Lower bound on b10, if the law holds there", "age_unit"),
        Column(
            "extrapolated",
            "BOOLEAN",
            "The conditions lie outside the tested ones, or b10 is beyond the longest life seen",
        ),
        AGE_UNIT,
        NOTE,
    ),
)

TABLES: tuple[Table, ...] = (CHANGE_EFFECTS, STRESS_LAWS, STRESS_LIVES)
