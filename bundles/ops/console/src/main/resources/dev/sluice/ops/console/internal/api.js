// Makes a request of the gateway's API.

/** Gives the answer. Throws an error with a `status` if the gateway refuses, and one without if it is silent. */
export async function call(method, path, patience = 5000) {
  const headers = { authorization: `Bearer ${sessionStorage.token}` };
  const reply = await fetch(`api/${path}`, { method, headers, signal: AbortSignal.timeout(patience) });
  const body = await reply.json();
  if (!reply.ok) throw Object.assign(new Error(body.error), { status: reply.status });
  return body;
}
