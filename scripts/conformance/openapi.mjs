// Building blocks for corrections to an OpenAPI document.

export const string = { type: "string" };
export const listOf = (items) => ({ type: "array", items });
export const ref = (name) => ({ $ref: `#/components/schemas/${name}` });
export const json = (schema) => ({ content: { "application/json": { schema } } });

/** The holder of a request's or a reply's `schema`. */
export const media = (message) => message.content["application/json"];

export function addQuery(operation, ...names) {
  operation.parameters = [...(operation.parameters ?? []), ...names.map((name) => ({ name, in: "query" }))];
}

/** The schema of every error reply that an operation does not declare. */
export function setErrorSchema(document, schema) {
  document["x-error"] = schema;
}
