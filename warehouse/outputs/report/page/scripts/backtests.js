// Whether past forecasts came true.

function backtestChart(name, rows) {
  const x = "cutoff";
  const title = (row) =>
    `${number(row.observed_failures)} failed, ${number(row.expected_failures)} forecast`;
  const legend = [
    ["area", PALE_BLUE, "90 % interval"],
    ["line", BLUE, "Forecast"],
    ["dot", INK, "Happened"],
    rows.some((row) => !row.within_interval) && ["dot", RED, "Missed"],
  ];
  const top = d3.max(rows, (row) => Math.max(row.expected_hi, row.observed_failures, 1));
  const band = (width) => ({ x, insetLeft: width / 20, insetRight: width / 20 });
  return chart(name, { legend }, (width) => ({
    height: 190,
    x: {
      type: "band",
      label: "Day of the forecast",
      tickFormat: day,
      grid: false,
      ticks: undefined,
    },
    y: {
      label: `Failures in ${counted(rows[0].horizon_days, "day")}`,
      domain: [0, top],
      inset: 8,
      ticks: wholeTicks(top),
    },
    marks: [
      Plot.barY(rows, { ...band(width), y1: "expected_lo", y2: "expected_hi", fill: PALE_BLUE }),
      Plot.tickY(rows, { ...band(width), y: "expected_failures", stroke: BLUE, strokeWidth: 2 }),
      Plot.dot(rows, {
        ...{ x, y: "observed_failures", r: 4, title, tip: true },
        fill: (row) => (row.within_interval ? INK : RED),
      }),
    ],
  }));
}

function backtestSection() {
  const { n_checked, n_held } = release.checks;
  const score = `The outcome fell within the interval for ${number(n_held)} of ${counted(n_checked, "forecast")}`;
  const isChecked = (row) => row.within_interval != null;
  const held = (yes) =>
    yes == null
      ? badge("unknown", "Not checked")
      : yes
        ? badge("good", "Held")
        : badge("bad", "Missed");
  return listing(
    "backtests",
    null,
    "Each forecast is made again from what was known on a past day. " +
      (n_checked
        ? `${score}; about 9 in 10 should. The top tenth of that day's watchlist would hold 10 % of the failures by chance.`
        : "None could be checked."),
    [
      cohortColumn(),
      shortColumn("Forecast on", "cutoff", day),
      unitColumn("For", "horizon_days", "d"),
      figureColumn(
        "Forecast failures",
        "expected_failures",
        known((n) => n.toFixed(1)),
      ),
      figureColumn(
        "90 % interval",
        "expected_lo",
        known((lo, row) => `${number(lo)} to ${number(row.expected_hi)}`),
      ),
      figureColumn("Happened", "observed_failures"),
      figureColumn("In the top tenth", "top_decile_share", (share) => percent(share)),
      shortColumn("Result", "within_interval", held),
    ],
    {
      page: 8,
      above: (rows) =>
        chartEach(rows.filter(isChecked), (row) => row.cohort, "cohorts", backtestChart),
    },
  );
}
