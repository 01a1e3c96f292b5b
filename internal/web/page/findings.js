// Lists of findings: faults, and what was not checked or was assumed.

const SEVERITY_LABELS = { fault: "Fault", unchecked: "Not checked", assumed: "Assumed" };
// More of one code than this are folded away.
const FINDINGS_UNFOLDED = 2;

/** @param {Finding} finding */
function findingEntry(finding) {
  return el("p", `finding ${finding.severity}`, el("b", "", finding.risk ? "Risk" : SEVERITY_LABELS[finding.severity]), " ", capitalised(finding.text));
}

/**
 * Fills an element with findings, by code, in the order in which they come.
 * @param {string} id
 * @param {Finding[]} findings
 */
function showFindings(id, findings) {
  const list = byId(id);
  const shown = JSON.stringify(findings);
  if (list.dataset.shown === shown) return; // so that what was unfolded stays open
  list.dataset.shown = shown;
  list.replaceChildren(
    ...[...new Set(findings.map((finding) => finding.code))].flatMap((code) => {
      const entries = findings.filter((finding) => finding.code === code).map(findingEntry);
      if (entries.length <= FINDINGS_UNFOLDED) return entries;
      return [entries[0], el("details", "", el("summary", "", `${entries.length - 1} more like it`), ...entries.slice(1))];
    }),
  );
}

/** @param {Finding} finding */
function isAssumed(finding) {
  return finding.severity === "assumed";
}
