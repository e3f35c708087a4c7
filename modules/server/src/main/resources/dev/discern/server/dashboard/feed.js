// Fetches what the page shows.

const TIMEOUT_MILLIS = 6000;

async function get(path) {
  // Not the document's own address, which may hold a password that fetch refuses.
  const url = new URL(`api/${path}`, location.origin + location.pathname);
  const response = await fetch(url, { signal: AbortSignal.timeout(TIMEOUT_MILLIS) });
  if (!response.ok) throw new Error(`the server answered ${response.status}`);
  return response.json();
}

/** Everything as it is now. What describes a model is fetched again only for another model. */
export async function load(previous) {
  const [status, quality] = await Promise.all([get("status"), get("quality/brief")]);
  if (!status.version) return { status, quality };
  if (previous?.model?.version === status.version
      && previous.status.newestVersion === status.newestVersion) {
    return { ...previous, status, quality };
  }
  const [model, shape, kept] = await Promise.all(["model", "model/shape", "models"].map(get));
  return { status, quality, model, shape, kept };
}
