// Calls to the daemon's API, with the token if there is one.

const TOKEN_KEY = "cellpath-token";

// A link may carry the token after #, which a browser never sends.
if (location.hash.startsWith("#token=")) {
  localStorage.setItem(TOKEN_KEY, decodeURIComponent(location.hash.slice("#token=".length)));
  history.replaceState(null, "", location.pathname);
}

class Refusal extends Error {
  /** @param {{error: string, code: string}} body */
  constructor(body) {
    super(body.error);
    this.code = body.code;
  }
}

/**
 * @param {string} route
 * @param {object} [body] makes it a POST
 * @param {number} [patience] in milliseconds
 */
async function call(route, body, patience = 330000) {
  const token = localStorage.getItem(TOKEN_KEY);
  const response = await fetch(`api/v1/${route}`, {
    method: body ? "POST" : "GET",
    headers: { ...(token && { Authorization: `Bearer ${token}` }), ...(body && { "Content-Type": "application/json" }) },
    body: body && JSON.stringify(body),
    signal: AbortSignal.timeout(patience),
  });
  if (!response.ok) throw new Refusal(await response.json());
  return response;
}

/** @param {string} file */
async function download(file) {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(await (await call(`missions/${file}`)).blob());
  link.download = file;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
}
