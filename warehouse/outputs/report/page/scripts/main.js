// The page, as the list of its sections. One with nothing to say stays away.

const OF_LIVES = ["lives", "events"];

// Each has its id, its word in the menu, its title, its contents and the kinds of file behind it.
const SECTIONS = [
  [
    "watchlist",
    "Watchlist",
    "What to change next",
    watchlistSection,
    [...OF_LIVES, "wear", "fatigue_parts"],
  ],
  ["stop", "Stops", "Planned stops", stopSection, [...OF_LIVES, "wear", "stops"]],
  ["changed", "What changed", "Changed since the last release", changeSection, []],
  [
    "cohorts",
    "Cohorts",
    "How long parts last",
    () => Promise.all([cohortSection(), factorList(), stressLists()]),
    OF_LIVES,
  ],
  ["effects", "Effects", "Did the change help?", effectSection, [...OF_LIVES, "wear", "changes"]],
  ["spares", "Spares", "Spares and replacement", sparesSection, OF_LIVES],
  ["wear", "Wear", "Wear", wearSection, ["wear", "materials", "friction_pairs"]],
  ["oil", "Oil", "Bearings, gears and oil", lubricationSection, ["bearings", "gears", "oils"]],
  ["fatigue", "Fatigue", "Loads and fatigue", fatigueSection, ["loads", "fatigue_parts"]],
  ["losses", "Losses", "Failures, downtime and cost", lossSection, ["events"]],
  ["machines", "Machines", "Machines", machineSection, ["events"]],
  ["backtests", "Backtests", "Did past forecasts come true?", backtestSection, OF_LIVES],
  ["data", "Data", "The data behind this report", sourceSection, []],
];

/** A fault in one section is told in its place, and leaves the others standing. */
async function contentsOf(build) {
  try {
    return [await build()].flat(Infinity).filter(Boolean);
  } catch (error) {
    console.error(error);
    return [notice("bad", "This section could not be drawn.", `Its tables are whole. ${error}`)];
  }
}

async function showReport() {
  const [menu, main] = [document.querySelector("nav"), document.querySelector("main")];
  await openRelease();
  document.title = `${release.plant_name}: reliability, ${release.as_of}`;
  fill(menu, el("a", { href: "#top" }, "resurs"));
  fill(main, el("section", { id: "overview" }, await contentsOf(overviewSection)));

  for (const [id, word, title, build, kinds] of SECTIONS) {
    const contents = await contentsOf(build);
    if (!contents.length) continue;
    const madeUp = kinds.some((kind) => release.files.made_up_kinds.includes(kind));
    const heading = el(
      "div.heading",
      el("h2", title),
      madeUp && badge("plain", "Includes simulated data"),
    );
    menu.append(el("a", { href: `#${id}` }, word));
    main.append(el("section", { id }, heading, contents));
  }
  const { run, run_id, timezone } = release;
  const colophon =
    `resurs ${run.version}, run ${run_id}. Times are those of ${timezone}. A dash is an unknown, never ` +
    "a zero. Every table is whole in resurs.duckdb and parquet/, in this report's release folder.";
  main.append(el("footer.small", colophon));

  drawCharts(main);
  addEventListener("beforeprint", () => {
    for (const warnings of main.querySelectorAll("#overview details")) warnings.open = true;
    drawCharts(main, ON_PAPER);
  });
  addEventListener("afterprint", () => drawCharts(main));
  document.getElementById(location.hash.slice(1))?.scrollIntoView();
  dispatchEvent(new Event("opened"));
  main.ariaBusy = "false";
}

showReport();
