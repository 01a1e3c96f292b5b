// The signal along the route, against the threshold.

/**
 * Returns about count round values from low to high.
 * @param {number} low
 * @param {number} high
 * @param {number} count
 */
function ticks(low, high, count) {
  const rough = (high - low) / count;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((k) => k * power >= rough) ?? 10);
  const values = [];
  for (let k = Math.ceil(low / step); k * step <= high; k++) values.push(Number((k * step).toPrecision(10)));
  return values;
}

/**
 * @param {Profile} profile
 * @param {number} width in pixels
 */
function chart(profile, width) {
  const [height, left, right, top, bottom] = [230, 50, 12, 10, 40];
  const samples = [...profile.route, ...profile.original];
  let [low, high, end] = [profile.threshold, profile.threshold, 1];
  for (const { m, v } of samples) [low, high, end] = [Math.min(low, v ?? low), Math.max(high, v ?? high), Math.max(end, m)];
  const spare = Math.max(1, 0.08 * (high - low));
  [low, high] = [low - spare, high + spare];
  const perUnit = end < 2000 ? 1 : 1000;
  const x = (/** @type {number} */ m) => left + (m / end) * (width - left - right);
  const y = (/** @type {number} */ v) => top + ((high - v) / (high - low)) * (height - top - bottom);

  const curve = (/** @type {Sample[]} */ points, /** @type {string} */ className) => {
    const steps = points.map(({ m, v }, i) => (v === null ? "" : `${points[i - 1]?.v == null ? "M" : "L"}${x(m).toFixed(1)} ${y(v).toFixed(1)}`));
    return svg("path", { class: className, d: steps.join("") });
  };
  const limit = y(profile.threshold);
  return svg(
    "svg",
    { class: "chart", viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": `${profile.title} along the route` },
    svg("rect", { class: "below", x: left, y: limit, width: width - left - right, height: height - bottom - limit }),
    ...ticks(low, high, 6).flatMap((v) => [
      svg("path", { class: "grid", d: `M${left} ${y(v)}H${width - right}` }),
      svg("text", { x: left - 6, y: y(v) + 4, "text-anchor": "end" }, String(v)),
    ]),
    ...ticks(0, end / perUnit, width / 70).map((d) => svg("text", { x: x(d * perUnit), y: height - bottom + 16, "text-anchor": "middle" }, String(d))),
    svg("text", { x: (left + width) / 2, y: height - 4, "text-anchor": "middle" }, `Distance flown (${perUnit > 1 ? "km" : "m"})`),
    curve(profile.original, "original"),
    curve(profile.route, "route"),
    svg("path", { class: "limit", d: `M${left} ${limit}H${width - right}` }),
  );
}

/** @param {Profile} profile */
function chartKey(profile) {
  const entry = (/** @type {string} */ className, /** @type {string} */ text) =>
    el("li", "", svg("svg", { class: "chart", width: 24, height: 18 }, svg("path", { class: className, d: "M0 9H24" })), text);
  return el(
    "ul",
    "key",
    ...(profile.route.length ? [entry("route", "Covered route")] : []),
    ...(profile.original.length ? [entry("original", "Original route")] : []),
    entry("limit", profile.unit === "m" ? "Edge of coverage" : `Target, ${profile.threshold.toFixed(2)} ${profile.unit}`),
  );
}
