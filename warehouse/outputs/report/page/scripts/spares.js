// What to stock, and whether planned changes pay.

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
