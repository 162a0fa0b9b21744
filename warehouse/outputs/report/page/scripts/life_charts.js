// A fit's three charts. They join published points, and know no law of life.

// Weibull paper is a logarithmic scale of −ln(1 − F), labelled with the share F that has failed.
const onPaper = (failed) => -Math.log1p(-failed);
const offPaper = (hazard) => -Math.expm1(-hazard);
const PAPER_TICKS = [0.1, 0.5, 0.01, 0.9, 0.001, 1e-4, 1e-5, 1e-6, 0.999, 0.05, 0.2, 0.02, 0.99];

function paperAxis(heights) {
  const domain = [d3.min(heights) / 1.5, d3.max(heights) * 1.4];
  const gap = Math.log(domain[1] / domain[0]) / 14;
  const ticks = [];
  for (const height of PAPER_TICKS.map(onPaper)) {
    const hasRoom = ticks.every((other) => Math.abs(Math.log(height / other)) > gap);
    if (hasRoom && height >= domain[0] && height <= domain[1]) ticks.push(height);
  }
  const tickFormat = (height) => number(100 * offPaper(height));
  return { label: "Failed (% of parts)", type: "log", domain, ticks, tickFormat };
}

function probabilityPlot(fit, { points, sample, fitted }) {
  const bounds = d3
    .zip([90, ...(fit.gamma ?? [])], [fit.b10_lo, ...(fit.life_lo ?? [])])
    .filter(([, age]) => age > 0)
    .map(([gamma, age]) => ({ gamma, age, cumulative_hazard: onPaper(1 - gamma / 100) }))
    .sort((a, b) => b.gamma - a.gamma);
  const shown = [...points, ...bounds];
  if (shown.length < 2) return null;
  const median = fit.median_life && { age: fit.median_life, cumulative_hazard: onPaper(0.5) };
  const framed = [...shown, median].filter(Boolean);
  const y = paperAxis(framed.map((point) => point.cumulative_hazard));
  const ages = framed.map((point) => point.age);
  const line = fitted.filter((point) => point.cumulative_hazard > 0);
  const weibull = fitted.filter((point) => point.weibull_cumulative_hazard > 0);
  const isFitted = line.length > 0;
  const place = { x: "age", y: "cumulative_hazard" };
  const age = (point) => amount(point.age, fit.age_unit);
  const title = (point) =>
    point.gamma
      ? `${point.gamma} % outlive at least ${age(point)}`
      : `${percent(offPaper(point.cumulative_hazard), 1)} had failed by ${age(point)}`;
  const legend = [
    points.length > 0 && ["dot", INK, "Observed"],
    isFitted && ["line", BLUE, "Fit"],
    weibull.length > 0 && ["line", FAINT, "One Weibull line"],
    bounds.length > 0 && ["dash", ORANGE, `${level(fit.confidence)} lower bound on life`],
  ];
  const caption = [
    isFitted &&
      points.length > 0 &&
      "Points near the line speak for the fit. They allow for parts that have not failed.",
    sample?.n_ages > points.length + 1 &&
      `${number(points.length)} of ${number(sample.n_ages)} failure ages are drawn.`,
    isFitted &&
      sample?.watched_from > 0 &&
      `No part was watched before ${amount(sample.watched_from, fit.age_unit)}: the fit supplies the failures until then.`,
  ];
  return chart("Weibull probability plot", { legend, caption: joined(caption, " ") }, (width) => ({
    x: logAxis(ageAxis(fit.age_unit).label, ages, width),
    y,
    marks: [
      Plot.line(weibull, { x: "age", y: "weibull_cumulative_hazard", stroke: FAINT, clip: true }),
      Plot.line(bounds, { ...place, stroke: ORANGE, strokeDasharray: "5 3" }),
      Plot.dot(bounds, { ...place, stroke: ORANGE, fill: "white", r: 2.5 }),
      Plot.line(line, { ...place, stroke: BLUE, strokeWidth: 2, clip: true }),
      Plot.dot(points, { ...place, fill: INK, fillOpacity: 0.75, r: 2.6 }),
      Plot.tip(shown, Plot.pointer({ ...place, title })),
    ],
  }));
}

/** A large plant's curves have few points, and would show corners. */
const fitLine = (points) =>
  Plot.line(points, {
    ...{ stroke: BLUE, strokeWidth: 2, clip: true },
    curve: points.length < 30 ? "monotone-x" : "linear",
  });

const criticalMarker = (fit, domain) =>
  marker(
    fit.critical_life,
    domain,
    `Critical life ${amount(fit.critical_life, fit.age_unit)}`,
    RED,
  );

function reliabilityChart(fit, { curve, sample, fitted }) {
  const observed = curve.filter((row) => row.observed_reliability != null);
  // Far beyond the oldest part there is nothing to hold the curve against.
  const reach = Math.max(3 * (observed.at(-1)?.age ?? Infinity), 1.5 * (fit.critical_life ?? 0));
  const domain = [0, Math.min(curve.at(-1).age, reach)];
  const line = fitted.map((point) => [point.age, 100 - 100 * offPaper(point.cumulative_hazard)]);
  const place = { x: "age", y: (row) => 100 * row.observed_reliability };
  const title = (row) =>
    `${percent(row.observed_reliability, 1)} outlived ${amount(row.age, fit.age_unit)}`;
  const legend = [
    ["dot", INK, "Observed"],
    ["line", BLUE, "Fit"],
  ];
  const caption = [
    fit.critical_life != null &&
      `At the critical life, ${level(fit.required_reliability)} of parts still work.`,
    observed.at(-1)?.age < domain[1] && "Beyond the last point, the curve is an extrapolation.",
    sample?.watched_from > 0 &&
      `The points count only parts that reached ${amount(sample.watched_from, fit.age_unit)}.`,
  ];
  return chart("Reliability", { legend, caption: joined(caption, " ") }, () => ({
    x: ageAxis(fit.age_unit, domain),
    y: { label: "Still working (% of parts)", domain: [0, 110], ticks: [0, 25, 50, 75, 100] },
    marks: [
      fitLine([[0, 100], ...line]),
      Plot.dot(observed, { ...place, fill: INK, fillOpacity: 0.75, r: 2.6, title, tip: true }),
      criticalMarker(fit, domain),
    ],
  }));
}

/** The height at `x` of the straight pieces between these [x, y]. */
const heightAt = (line, x) => d3.scaleLinear(...d3.transpose(line))(x);

function hazardChart(fit, { curve, fitted }) {
  const until = fit.repair_lag_until;
  const reach = Math.max(1.3 * (until ?? Infinity), 1.1 * (fit.critical_life ?? 0));
  // A steep hazard runs off to absurd heights where no part is left.
  const lived = fitted.filter((point) => point.cumulative_hazard <= onPaper(0.9999));
  const whole = lived.filter((point) => point.hazard != null).map((at) => [at.age, at.hazard]);
  if (whole.length < 2) return null;
  const end = Math.min(
    (curve.find((row) => row.age >= reach) ?? curve.at(-1)).age,
    whole.at(-1)[0],
  );
  const domain = [0, end];
  const hazard = whole.filter(([age]) => age <= end);
  const rates = curve.filter((row) => row.age <= end && row.repair_lag_rate != null);
  const lagRate = rates.map((row) => [row.age, row.repair_lag_rate]);
  // The lag ends where the two rates meet.
  if (until != null && until < end) lagRate.push([until, heightAt(whole, until)]);
  lagRate.sort((a, b) => a[0] - b[0]);
  if (lagRate[0]?.[1] === 0) lagRate.unshift([0, 0]);
  const lagging = ([age]) => age >= lagRate[0]?.[0] && age <= until;
  const gap =
    until == null ? [] : [...hazard.filter(lagging), ...lagRate.filter(lagging).reverse()];
  // A falling hazard has no top at age 0.
  const beyondStart = hazard.filter(([age]) => age >= end / 30);
  const top = 1.25 * d3.max([...beyondStart, ...lagRate], ([, rate]) => rate);
  if (!(top > 0)) return null;
  const per = 10 ** Math.max(0, 3 * Math.ceil((-Math.log10(top) - 1) / 3));
  const unit = fit.age_unit ? unitName(fit.age_unit) : "units of age";
  const legend = [
    ["line", BLUE, "Hazard"],
    lagRate.length > 0 && ["line", ORANGE, "Repair-lag rate"],
    until != null && ["area", PALE_ORANGE, "Repair lag"],
  ];
  const caption =
    until == null
      ? "The hazard is the failure rate of parts that have reached an age."
      : "The hazard is the failure rate of parts that have reached an age. In the shaded gap, " +
        `replacements on failure lag behind it${until > end ? ", until past this chart's end" : ""}.`;
  return chart("Hazard and repair lag", { legend, caption }, () => ({
    x: ageAxis(fit.age_unit, domain),
    y: {
      label: `Failures per part per ${per > 1 ? `${number(per)} ${unit}` : unit.replace(/s\b/, "")}`,
      domain: [0, top],
      tickFormat: (rate) => number(rate * per),
    },
    marks: [
      Plot.line(gap, { fill: PALE_ORANGE, stroke: "none", clip: true }),
      Plot.line(lagRate, { stroke: ORANGE, strokeWidth: 2, clip: true }),
      fitLine(hazard),
      criticalMarker(fit, domain),
      marker(until, domain, `Lag ends ${amount(until, fit.age_unit)}`, ORANGE, 1),
    ],
  }));
}
