// The daemon's page: it asks for the status every second, and shows it.

const POLL_MS = 1000;
const STATUS_PATIENCE_MS = 4000;
const MAP_PATIENCE_MS = 30000;
const REPLANS_SHOWN = 8;

const page = {
  /** @type {Status | null} null while the daemon does not answer */
  status: null,
  /** @type {MapAnswer | null} the map of the vehicle's mission */
  current: null,
  /** @type {MapView | null} */
  view: null,
  /** @type {(() => void) | null} what the confirming button does */
  confirm: null,
  picking: false,
  busy: false,
  marker: L.marker([0, 0], { icon: L.divIcon({ className: "vehicle", iconSize: [16, 16] }), interactive: false, keyboard: false }),
};

const button = (/** @type {string} */ id) => /** @type {HTMLButtonElement} */ (byId(id));

/**
 * @param {string} text
 * @param {"good" | "partly" | "bad" | ""} tone
 */
function showVerdict(text, tone) {
  if (byId("verdict").textContent !== text) byId("verdict").textContent = text;
  byId("verdict").className = `verdict ${tone}`;
}

/** @param {Status} status */
function showStatus(status) {
  const { vehicle, verdict } = status;
  const idle = verdict.kind === "waiting" || verdict.kind === "no-mission";
  showVerdict(capitalised(verdict.text), idle ? "" : !verdict.covered ? "bad" : verdict.unchecked ? "partly" : "good");
  const chips = [vehicle.connected ? el("li", "good", `${vehicle.autopilot} ${vehicle.version}`) : el("li", "bad", "No link to the autopilot")];
  if (vehicle.connected) chips.push(vehicle.armed ? el("li", "bad", "ARMED") : el("li", "", "Disarmed"));
  if (vehicle.out_of_coverage) chips.push(el("li", "bad", "OUT OF COVERAGE"));
  if (status.signal) chips.push(signalChip(status.signal));
  if (status.advisory) chips.push(el("li", "", "Advisory mode"));
  const at = vehicle.connected ? vehicle.position : null;
  if (at) chips.push(el("li", "", `${at.lat.toFixed(5)}, ${at.lon.toFixed(5)} · ${Math.round(at.altitude_m)} m`));
  byId("chips").replaceChildren(...chips);
  // A preview has findings of its own, and a phone has no room for both.
  const findings = page.picking ? [] : status.findings.filter((finding) => !verdict.text.includes(finding.text));
  showFindings("findings", findings.filter((finding) => !isAssumed(finding)));
  showFindings("assumptions", findings.filter(isAssumed));
  const flight = status.last_flight;
  const review = flight ? `${flight.text}.${flight.learned ? " The map has learned it." : ""}` : "";
  Object.assign(byId("last-flight"), { hidden: !flight, textContent: review, className: flight?.contradicted ? "warning" : "note" });
  byId("replans").replaceChildren(...status.replans.slice(0, REPLANS_SHOWN).map(replanEntry));

  const scene = page.view?.scene;
  byId("proposal").hidden = page.picking || verdict.covered || !scene?.profile.route.length;
  if (at && page.view && scene && !scene.flat) {
    const turns = Math.round((scene.focus[0][1] - at.lon) / 360);
    page.marker.setLatLng([at.lat, at.lon + 360 * turns]).addTo(page.view.map);
  } else {
    page.marker.remove();
  }
}

/** @param {NonNullable<Status["signal"]>} signal */
function signalChip({ service, rsrp_dbm: rsrp, sinr_db: sinr }) {
  if (!service) return el("li", "bad", service === null ? "No modem reading" : "NO SERVICE");
  if (rsrp === null) return el("li", "", "In service, not on LTE or 5G");
  return el("li", "", `RSRP ${Math.round(rsrp)} dBm${sinr === null ? "" : ` · SINR ${Math.round(sinr)} dB`}`);
}

/** @param {Status["replans"][number]} replan */
function replanEntry(replan) {
  const s = replan.age_s;
  const age = s < 90 ? `${Math.round(s)} s` : s < 5400 ? `${Math.round(s / 60)} min` : `${Math.round(s / 3600)} h`;
  return el("li", "", capitalised(replan.verdict.text), el("small", "", `${age} ago · ${replan.cause} · took ${(replan.took_ms / 1000).toFixed(1)} s`));
}

function showButtons() {
  const { status, busy } = page;
  const ready = !busy && !!status?.vehicle.connected;
  const writable = ready && !status?.vehicle.armed && !status?.advisory;
  button("pick").disabled = !ready || page.current?.scene?.flat !== false;
  button("replan").disabled = !ready || !!status?.vehicle.armed;
  button("restore").disabled = !writable || !status?.missions.original;
  button("confirm").disabled = !writable;
  button("cancel").disabled = busy;
  button("get-original").disabled = !status?.missions.original;
  button("get-rerouted").disabled = !status?.missions.rerouted;
}

/**
 * @param {Scene | null | undefined} scene
 * @param {boolean} refit
 */
function showScene(scene, refit) {
  byId("mapped").hidden = byId("details").hidden = !scene;
  if (!scene || !page.current) return;
  page.view ??= new MapView(scene.flat, page.current.tiles);
  page.view.map.invalidateSize({ animate: false });
  page.view.show(scene, refit);
  byId("legend").append(el("li", "", el("span", "vehicle key-dot"), "Vehicle"));
  showDetails(scene, page.view);
}

async function refresh() {
  try {
    const status = /** @type {Status} */ (await (await call("status", undefined, STATUS_PATIENCE_MS)).json());
    page.status = status;
    byId("login").hidden = true;
    byId("live").hidden = false;
    showStatus(status);
    if (status.map_id !== page.current?.id) {
      page.current = await (await call("map", undefined, MAP_PATIENCE_MS)).json();
      if (!page.picking) showScene(page.current?.scene, true);
      showStatus(status);
    }
  } catch (error) {
    // An old verdict must not stand when nobody is there to keep it true.
    const locked = error instanceof Refusal && error.code === "token";
    page.status = null;
    page.marker.remove();
    byId("chips").replaceChildren();
    byId("login").hidden = !locked;
    byId("live").hidden ||= locked;
    if (locked) showVerdict(localStorage.getItem(TOKEN_KEY) ? "The token is wrong" : "Locked", "");
    else showVerdict("No answer from cellpath: the mission's state is not known", "bad");
  }
  showButtons();
}

/**
 * Shows a question in place of the buttons, or with no text puts them back.
 * @param {string} text
 * @param {string} [answer] the confirming button's label
 * @param {() => void} [action]
 */
function ask(text, answer, action) {
  byId("question").hidden = !text;
  byId("actions").hidden = !!text;
  byId("question-text").textContent = text;
  showFindings("question-findings", []);
  byId("confirm").hidden = !answer;
  byId("confirm").textContent = answer ?? "";
  page.confirm = action ?? null;
}

/**
 * @param {string} text
 * @param {string} className
 */
function tell(text, className) {
  Object.assign(byId("outcome"), { hidden: !text, textContent: capitalised(text), className });
}

/**
 * Runs one request of the pilot's, and says how it went.
 * @param {string} doing
 * @param {() => Promise<string | void>} request
 */
async function act(doing, request) {
  page.busy = true;
  showButtons();
  tell(doing, "note");
  try {
    tell((await request()) ?? "", "note");
  } catch (error) {
    tell(error instanceof Refusal ? error.message : "cellpath did not answer: check the verdict before you fly", "warning");
  }
  page.busy = false;
  await refresh();
}

/** @param {boolean} on */
function setPicking(on) {
  const was = page.picking;
  page.picking = on;
  byId("map").classList.toggle("picking", on);
  if (page.view) page.view.onTap = on ? preview : null;
  ask(on ? "Tap the destination on the map." : "");
  if (was && !on) showScene(page.current?.scene, true);
}

/** @param {L.LatLng} at */
function preview(at) {
  if (page.busy) return;
  ask("Tap the destination on the map.");
  act("Planning…", async () => {
    const [lat, lon] = [at.lat, at.lng - 360 * Math.round(at.lng / 360)];
    const answer = /** @type {PreviewAnswer} */ (await (await call("preview", { lat, lon })).json());
    showScene(answer.scene, false);
    const { reason = "", findings } = answer.plan;
    if (answer.id) {
      ask(`Preview, not yet uploaded. ${answer.scene.headline}.`, "Upload this route", () =>
        write("Uploading…", "upload", { id: answer.id }, "The route is stored and was read back. Download the mission again in your ground station."),
      );
    } else {
      ask(`Preview: no route. ${capitalised(reason)}. Tap another destination.`);
    }
    showFindings("question-findings", findings.filter((finding) => !reason.includes(finding.text)));
  });
}

/**
 * @param {string} doing
 * @param {string} route
 * @param {object} body
 * @param {string} done
 */
function write(doing, route, body, done) {
  act(doing, async () => {
    try {
      await call(route, body);
      return done;
    } finally {
      setPicking(false);
    }
  });
}

button("pick").onclick = () => {
  tell("", "");
  setPicking(true);
};
button("cancel").onclick = () => setPicking(false);
button("confirm").onclick = () => page.confirm?.();
button("replan").onclick = () => write("Replanning…", "replan", {}, "Replanned.");
button("restore").onclick = () =>
  ask("Put the pilot's original back on the vehicle? It may leave coverage.", "Restore it", () =>
    write("Restoring…", "restore", {}, "The original is stored and was read back. Download the mission again in your ground station."),
  );
button("get-original").onclick = () => act("", () => download("original.plan"));
button("get-rerouted").onclick = () => act("", () => download("rerouted.plan"));
byId("login").onsubmit = (event) => {
  event.preventDefault();
  localStorage.setItem(TOKEN_KEY, /** @type {HTMLInputElement} */ (byId("token")).value.trim());
  refresh();
};

(async function poll() {
  if (byId("login").hidden) await refresh();
  setTimeout(poll, POLL_MS);
})();
