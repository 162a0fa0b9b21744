// The machines that cost the most, and those that fail ever more often.

const TRENDS = {
  worsening: ["bad", "Worsening"],
  improving: ["good", "Improving"],
  steady: ["plain", "No proven trend"],
};

const machineSection = () =>
  Promise.all([
    listing(
      "bad_actors",
      "Bad actors",
      "The failures of the last 365 days, ranked by cost, else by downtime, else by number.",
      [
        shortColumn("Rank", "rank", number),
        nameColumn("Machine", "asset"),
        textColumn("Failure mode", "mode"),
        figureColumn("Failures", "n_failures"),
        unitColumn("Downtime", "downtime_h", "h"),
        figureColumn("Cost", "cost"),
      ],
      { page: 8 },
    ),
    listing(
      "asset_trends",
      "Trends",
      "How often each machine fails, the worsening ones first.",
      [
        nameColumn("Machine", "asset"),
        figureColumn("Failures", "n_failures"),
        figureColumn(
          "Mean time between",
          "mtbf_h",
          known((hours, row) => [amount(hours, "h"), el("small", row.clock)]),
        ),
        unitColumn("Mean downtime", "mttr_h", "h"),
        figureColumn("Availability", "availability", (share) => percent(share, 2)),
        shortColumn("Trend", "trend", (code) =>
          badge(...(TRENDS[code] ?? ["unknown", "Cannot tell"])),
        ),
      ],
      { page: 8 },
    ),
  ]);
