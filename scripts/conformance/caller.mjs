/** Plain requests under one base URL. An unexpected status stops the driver, or it would check only errors. */
export function caller(base, headers) {
  return async (method, path, body, expected) => {
    const type = body === undefined ? {} : { "content-type": "application/json" };
    const response = await fetch(base + path, { method, headers: { ...headers, ...type }, body: JSON.stringify(body) });
    const text = await response.text();
    if (expected ? response.status !== expected : !response.ok) {
      throw new Error(`${method} ${path} gave ${response.status}: ${text}`);
    }
    return text ? JSON.parse(text) : undefined;
  };
}
