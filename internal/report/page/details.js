// What stands under the map: the side view, the summary, the signal, the legs and the record.

/** @param {Fact[]} facts */
function factList(facts) {
  return el("dl", "", ...facts.flatMap((fact) => [el("dt", "", fact.label), el("dd", "", fact.text)]));
}

/**
 * @param {string} title
 * @param {...Node} children
 */
function section(title, ...children) {
  return el("section", "", el("h2", "", title), ...children);
}

/**
 * @param {string} className
 * @param {string[]} texts
 */
function remarks(className, texts) {
  return texts.map((text) => el("p", className, capitalised(text)));
}

/** @param {Scene["legs"]} legs */
function legTable(legs) {
  const head = el("tr", "", ...legs.head.map((text) => el("th", "", capitalised(text))));
  const rows = legs.rows.map((row) => el("tr", row.good ? "" : "fault", ...row.cells.map((text) => el("td", "", text.replace(/(\d) (?=[msd])/g, "$1\u00a0")))));
  return el("div", "scroll", el("table", "", el("thead", "", head), el("tbody", "", ...rows)));
}

/**
 * @param {Scene} scene
 * @param {MapView} map
 */
function showDetails(scene, map) {
  const { profile, side_view: side } = scene;
  const details = byId("details");
  const width = Math.max(320, details.clientWidth);
  // The side view goes right under the map, where it points.
  byId("side").replaceChildren(...(side && side.route.length + side.original.length ? [section("Side view (m above sea level)", ...sideViews(side, width, map))] : []));
  const flown = scene.legs.rows.length > 0;
  const sampled = profile.route.length + profile.original.length > 0;
  details.replaceChildren(
    section("Summary", factList(flown || scene.area ? scene.facts : scene.facts.slice(0, 1)), ...remarks("warning", scene.warnings), ...remarks("note", scene.notes)),
    ...(sampled ? [section(`${profile.title} (${profile.unit})`, chart(profile, width), chartKey(profile))] : []),
    ...(flown ? [section("Legs", legTable(scene.legs))] : []),
    section("What this rests on", factList(scene.record)),
  );
}
