import Ajv from "ajv";
import addFormats from "ajv-formats";

/** One OpenAPI 3.0 document, as a checker of the exchanges that the emulator records. */
export class Spec {
  #ajv = addFormats(new Ajv({ strict: false, allErrors: true, validateSchema: false, logger: false }));
  #validators = new Map();
  #document;
  #prefix;

  /** `prefix` is the part of the server's URL that comes before the document's paths. */
  constructor(document, prefix) {
    this.#document = document;
    this.#prefix = prefix;
  }

  /** The operation that an exchange belongs to, if the document has it. */
  operation({ method, path }) {
    const segments = (text) => text.replace(/\/$/, "").split("/");
    const sent = segments(path);
    for (const [template, item] of Object.entries(this.#document.paths)) {
      const parts = segments(this.#prefix + template);
      const fits = parts.length === sent.length && parts.every((part, at) => part[0] === "{" || part === sent[at]);
      const operation = fits && item[method.toLowerCase()];
      if (!operation) continue;
      const parameters = [...(item.parameters ?? []), ...(operation.parameters ?? [])].map((one) => this.#follow(one));
      return { ...operation, name: `${method} ${template}`, parameters };
    }
    return undefined;
  }

  /** Everything in the request and the reply that the document does not allow. */
  problems(exchange) {
    const operation = this.operation(exchange);
    if (!operation) return ["the spec has no such operation"];
    return [...this.#requestProblems(operation, exchange), ...this.#replyProblems(operation, exchange)];
  }

  *#requestProblems({ parameters, requestBody }, { headers, query, body }) {
    for (const { name, required, in: place } of parameters) {
      const missing = { header: !(name.toLowerCase() in headers), query: !(name in query) }[place];
      if (required && missing) yield `request lacks the ${place} ${name}`;
    }
    for (const name of Object.keys(query)) {
      const declared = parameters.some((parameter) => parameter.in === "query" && parameter.name === name);
      if (!declared) yield `request has the undeclared query ${name}`;
    }
    const schema = this.#schema(requestBody);
    if (schema) yield* this.#validate("request", schema, body);
    else if (body !== undefined) yield "request has a body, and the spec has none";
  }

  *#replyProblems({ responses }, { status, reply }) {
    // A connection that was dropped on purpose has no reply.
    if (status === 0) return;
    const fallback = status >= 400 ? this.#document["x-error"] : undefined;
    if (!responses[status] && !fallback) return yield `reply has the undeclared status ${status}`;
    const schema = this.#schema(responses[status]) ?? fallback;
    if (!schema || status === 204) {
      if (reply) yield "reply has a body, and the spec has none";
      return;
    }
    try {
      yield* this.#validate("reply", schema, JSON.parse(reply));
    } catch (error) {
      if (!(error instanceof SyntaxError)) throw error;
      yield "reply is not JSON";
    }
  }

  #schema(message) {
    return this.#follow(message)?.content?.["application/json"]?.schema;
  }

  #follow(node) {
    const keys = node?.$ref?.split("/").slice(1);
    return keys ? this.#follow(keys.reduce((parent, key) => parent[key], this.#document)) : node;
  }

  #validate(part, schema, value) {
    if (!this.#validators.has(schema)) {
      // Ajv resolves a reference from the root of what it compiles, so the components must be there.
      const components = { schemas: this.#document.components.schemas };
      try {
        this.#validators.set(schema, this.#ajv.compile({ allOf: [schema], components }));
      } catch (error) {
        return [`${part} has no valid schema: ${error.message}`];
      }
    }
    const validate = this.#validators.get(schema);
    if (validate(value)) return [];
    return validate.errors.map(({ instancePath, message, params }) =>
      `${part}${instancePath.replace(/\/\d+/g, "[]")} ${message} ${params.additionalProperty ?? ""}`.trim(),
    );
  }
}
