// What to change next, what to stock, when to replace, and whether past forecasts came true.

/** A part that is past its limit is due now, even if nothing puts its ages on the calendar. */
function dueDay(date, isPastLimit) {
  if (date == null) return isPastLimit ? toned("bad", "Now") : null;
  return date < release.as_of ? toned("bad", day(date)) : day(date);
}

function partColumns({ withCohort = true } = {}) {
  const place = (row) => joined([row.asset, row.position, row.unit]);
  const part = (row) => {
    const name = place(row) || (row.source ? `Row ${row.source_row} of ${row.source}` : "Unnamed");
    const cohort = withCohort && row.cohort !== row.unit && el("small", cohortLink(row.cohort));
    return [name, row.count > 1 && ` × ${number(row.count)}`, cohort];
  };
  const chance = (share, row) =>
    share == null
      ? toned("unknown", "unknown")
      : [percent(share), el("small", `in ${counted(row.horizon_days, "day")}`)];
  const due = (date, row) =>
    row.action === "change" ? dueDay(date, row.failure_probability >= 1) : date && day(date);
  return [
    shortColumn("Rank", "rank", number),
    { style: "name", label: "Part", key: place, show: part },
    figureColumn("Chance of failing", "failure_probability", chance),
    shortColumn("Due", "due_on", due),
    column("prose", "What to do", "reason"),
  ];
}

async function watchlistSection() {
  const rows = await rowsOf("watchlist");
  if (!rows.length) return null;
  const ranked = rows.filter((row) => row.rank != null);
  const unranked = rows.filter((row) => row.rank == null);
  const { n_unranked_rows, unjudged } = release.due;
  const table = "watchlist";
  return [
    ranked.length > 0 && [
      lead(
        "Ranked by the chance of failing times what a failure weighs. A part is due at its " +
          "critical, wear or fatigue life.",
      ),
      list(ranked, partColumns(), {
        table,
        total: release.n_rows[table] - n_unranked_rows,
        page: 8,
      }),
    ],
    unranked.length > 0 && [
      el("h3", `${counted(unjudged, "part")} that cannot be judged`),
      lead("These have no rank because their risk is unknown, not because it is low."),
      list(
        unranked,
        partColumns().filter(({ label }) => label !== "Rank"),
        { table, total: n_unranked_rows, page: 3 },
      ),
    ],
  ];
}

/** A cohort's horizons side by side. */
async function sparesList() {
  const rows = await rowsOf("spares_forecast");
  if (!rows.length) return null;
  const cohorts = d3
    .groups(rows, (row) => row.cohort)
    .map(([, own]) => {
      const lead = own.find((row) => row.is_lead_time);
      const notes = new Set(own.map((row) => row.note));
      return { ...own[0], own, lead, shortfall: lead?.shortfall, note: joined([...notes], " ") };
    });
  const needed = (label, find, aside) => ({
    style: "figure",
    label,
    key: (cohort) => find(cohort)?.spares_needed,
    show: (cohort) => {
      const row = find(cohort);
      if (row?.spares_needed == null) return null;
      const text = number(row.spares_needed);
      return [row.shortfall > 0 ? toned("warn", text) : text, el("small", aside(row))];
    },
  });
  const expected = (row) => `${row.expected_failures.toFixed(1)} expected`;
  const horizon = (days) =>
    needed(`For ${days} days`, ({ own }) => own.find((row) => row.horizon_days === days), expected);
  const columns = [
    cohortColumn(),
    figureColumn("Positions", "n_positions"),
    ...[30, 90, 365].map(horizon),
    needed(
      "For the lead time",
      ({ lead }) => lead,
      (row) => counted(row.horizon_days, "day"),
    ),
    figureColumn("In stock", "stock"),
    figureColumn("To order", "shortfall", (n) => (n > 0 ? toned("bad", number(n)) : number(n))),
  ];
  const levels = [...new Set(rows.map((row) => level(row.service_level)))].join(" or ");
  const total = cohorts.length + release.n_rows.spares_forecast - rows.length;
  return [
    el("h3", "Spares needed"),
    lead(
      `The stock that covers the failures to come with a chance of ${levels}. Bold figures exceed ` +
        "the stock. The order is what the stock lacks over the lead time, where both are set.",
    ),
    list(cohorts, columns, { table: "spares_forecast", total }),
  ];
}

const POLICIES = { replace_at_age: "Replace at an age", run_to_failure: "Run to failure" };

function policyList() {
  const planned = (show) => (value, row) =>
    row.policy === "run_to_failure" ? "" : show(value, row);
  const age = ageColumn("Replace at", "replace_at");
  return listing(
    "replacement_policy",
    "Does a planned change pay?",
    "The age that gives the lowest cost, and what it saves against running to failure.",
    [
      cohortColumn(),
      shortColumn("Policy", "policy", (code) => POLICIES[code] ?? toned("unknown", "Cannot tell")),
      { ...age, show: (row) => planned(() => age.show(row))(null, row) },
      figureColumn(
        "On the calendar",
        "replace_at_days",
        planned((days) => amount(days, "d")),
      ),
      figureColumn(
        "Saving",
        "saving_share",
        planned((share) => percent(share)),
      ),
      qualityColumn(),
    ],
  );
}

const sparesSection = () => Promise.all([sparesList(), policyList()]);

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
      ticks: d3.ticks(0, top, 4).filter(Number.isInteger),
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
