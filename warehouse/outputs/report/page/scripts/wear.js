// Measured wear against its limit, and the lives of parts that are still on the drawing.

const MOST_PATHS = 20;
const evenAges = (end) => d3.range(1, 121).map((step) => (end * step) / 120);

/** The published path from start_age on, which ends at the limit if the part has a life. */
function fittedPath(part, end) {
  if (part.start_value == null || part.rate == null) return [];
  const at = (time) =>
    part.model === "power"
      ? part.start_value * time ** part.exponent
      : part.start_value + part.rate * time;
  const span = Math.min(part.life ?? part.last_age, end) - part.start_age;
  return [0, ...evenAges(span)].map((time) => ({
    part,
    age: part.start_age + time,
    value: at(time),
  }));
}

function wearChart(cohort) {
  const unit = cohort.wear[0].age_unit ?? cohort.worn_parts[0].age_unit;
  const parts = cohort.worn_parts.filter((part) => part.age_unit === unit).slice(0, MOST_PATHS);
  const byNumber = new Map(parts.map((part) => [part.part, part]));
  const readings = cohort.readings.filter((row) => byNumber.has(row.part));
  if (!readings.length) return null;
  const [first] = parts;
  const oldest = d3.max(readings, (row) => row.age);
  // Slow parts must not squeeze the readings into a corner.
  const longest = d3.max(parts, (part) => part.life) ?? 0;
  const farthest = Math.min(Math.max(3 * oldest, first.life ?? 0), 10 * oldest);
  const end = Math.max(oldest, Math.min(longest, farthest)) || 1;
  const paths = parts.toReversed().flatMap((part) => fittedPath(part, end));
  const limits = [...new Set(parts.map((part) => part.wear_limit))];
  const colour = (isFirst) => (isFirst ? ORANGE : BLUE);
  const place = { x: "age", y: "value" };
  const dots = {
    ...place,
    r: 2.2,
    stroke: (row) => colour(row.part === first.part),
    strokeWidth: 1,
  };
  const title = (row) =>
    `${byNumber.get(row.part).unit}: ${reading(row.value)} at ${amount(row.age, unit)}`;
  const legend = [
    ["line", ORANGE, `Due first: ${shortened(first.unit, 30)}`],
    parts.length > 1 && ["line", BLUE, "Other parts"],
    readings.some((row) => !row.used) && ["ring", GREY, "Reading left out of the fit"],
    ["dash", RED, "Limit"],
  ];
  const { n_parts } = cohort.wear[0];
  const caption =
    "Readings at each part's worst point, and its fitted path toward the limit. " +
    (n_parts > parts.length
      ? `The first ${parts.length} of ${number(n_parts)} parts are drawn.`
      : "");
  return chart("Wear paths", { legend, caption }, () => ({
    x: ageAxis(unit, [0, end]),
    y: { label: "Reading (in the file's unit)", nice: true, tickFormat: reading },
    marks: [
      Plot.line(paths, {
        ...{ ...place, z: (row) => row.part.part, stroke: (row) => colour(row.part === first) },
        strokeOpacity: (row) => (row.part === first ? 1 : 0.35),
      }),
      Plot.dot(
        readings.filter((row) => row.used),
        { ...dots, fill: dots.stroke, opacity: 0.7 },
      ),
      Plot.dot(
        readings.filter((row) => !row.used),
        { ...place, r: 3, stroke: GREY },
      ),
      Plot.ruleY(limits, { stroke: RED, strokeDasharray: "5 3", strokeWidth: 1.5 }),
      Plot.tip(readings, Plot.pointer({ ...place, title })),
    ],
  }));
}

function wearView(cohort) {
  const [lives] = cohort.wear;
  if (!lives || !cohort.worn_parts.length) return null;
  const age = (value) => amount(value, lives.age_unit);
  const figures = facts(
    [
      "Parts measured",
      null,
      number(lives.n_parts),
      `${number(lives.n_units)} with a rate of their own`,
    ],
    ["Median wear life", "Half reach the limit by then", age(lives.median_life)],
    [
      "Critical life",
      `${level(lives.required_reliability)} of parts outlive it`,
      age(lives.critical_life),
    ],
    ["Guaranteed life", "99.86 % outlive it", age(lives.guaranteed_life)],
  );
  const place = (unit, row) => [
    unit,
    el("small", joined([row.asset, row.position, row.point && `point ${row.point}`])),
  ];
  const columns = [
    nameColumn("Part", "unit", place),
    figureColumn("Last reading", "last_value", reading),
    figureColumn("Limit", "wear_limit", reading),
    ageColumn("At age", "last_age"),
    ageColumn("Wear life", "life"),
    ageColumn("At least", "life_lo"),
    shortColumn("Due", "due_on", (date, row) => dueDay(date, row.remaining === 0)),
    qualityColumn(),
  ];
  return [
    pair(el("div", el("h4", "Wear life"), figures, el("p.small", lives.note)), wearChart(cohort)),
    list(cohort.worn_parts, columns, { table: "wear_forecasts", total: lives.n_parts, page: 5 }),
  ];
}

async function measuredWear() {
  const rows = await rowsOf("wear_lives");
  if (!rows.length) return null;
  const drawn = rows.slice(0, 3).map((row) => cohortsByName.get(row.cohort));
  const views = (await Promise.all(drawn.map(cohortDetails))).map((cohort) => [
    el("h3", cohort.cohort),
    wearView(cohort),
  ]);
  if (rows.length === drawn.length) return views;
  const columns = [
    cohortColumn(),
    figureColumn("Parts", "n_units"),
    ageColumn("Median life", "median_life"),
    ageColumn("Critical life", "critical_life"),
    ageColumn("Guaranteed life", "guaranteed_life"),
  ];
  return [
    views,
    await listing("wear_lives", "Every measured cohort", "Choose one to see its paths.", columns),
  ];
}

function designList() {
  const verdict = (meets, row) => {
    if (meets == null) return row.required_days == null ? "" : badge("unknown", "Cannot tell");
    return meets ? badge("good", "Meets it") : badge("bad", "Falls short");
  };
  return listing(
    "design_lives",
    "Life from the drawing",
    "What each material would last in a friction pair, on the calendar.",
    [
      nameColumn("Material", "material", (name, row) => [name, el("small", row.pair)]),
      unitColumn("Wear rate", "wear_rate_mm_h", "mm/h"),
      figureColumn("Median life", "service_days", (days, row) => [
        amount(days, "d") ?? "–",
        row.median_life_h != null && el("small", `${amount(row.median_life_h, "h")} sliding`),
      ]),
      unitColumn("In service", "field_life_days", "d"),
      unitColumn("Critical life", "critical_days", "d"),
      unitColumn("Required", "required_days", "d"),
      shortColumn("Verdict", "meets_requirement", verdict),
    ],
  );
}

const wearSection = () => Promise.all([measuredWear(), designList()]);
