import { type Context, Hono } from "hono";
import type { z } from "zod";

/** What the frame hands to a vendor's routes with each request. */
export interface Call<State> {
  /** For a read, the state that `readLagMs` lets it see. */
  state: State;
  /** The body, already read, so that a route never waits and each request is atomic. */
  text: string;
  /** The vendor's base URL. */
  base: string;
  /** Shuffles a list while `shuffle` is on. */
  mix: <Item>(items: Item[]) => Item[];
}

export type Api<State> = Hono<{ Bindings: Call<State> }>;
export type ApiContext<State> = Context<{ Bindings: Call<State> }>;

export class Refusal extends Error {
  constructor(
    readonly status: number,
    message: string,
    /** The vendor's own error code, where it has them. */
    readonly code?: string,
    readonly headers: Record<string, string> = {},
  ) {
    super(message);
  }
}

export function refuse(...reason: ConstructorParameters<typeof Refusal>): never {
  throw new Refusal(...reason);
}

/** Routes whose refusals are sent in the vendor's own error shape. */
export function createApi<State>(errorBody: (refusal: Refusal, state: State) => unknown): Api<State> {
  const api: Api<State> = new Hono({ strict: false });
  const answer = (refusal: Refusal, state: State) =>
    Response.json(errorBody(refusal, state), { status: refusal.status, headers: refusal.headers });
  api.notFound((c) => answer(new Refusal(404, "Not Found"), c.env.state));
  api.onError((error, c) =>
    answer(error instanceof Refusal ? error : new Refusal(500, `The emulator failed: ${error.message}`), c.env.state),
  );
  return api;
}

interface BodyRefusals {
  wrongType?: number;
  invalid?: number;
  badJson?: string;
}

export function jsonBody<State, Body>(
  c: ApiContext<State>,
  schema: z.ZodType<Body>,
  { wrongType = 415, invalid = 400, badJson = "The body is not valid JSON" }: BodyRefusals = {},
): Body {
  if (!c.req.header("content-type")?.startsWith("application/json")) {
    refuse(wrongType, "Content-Type must be application/json");
  }
  let body: unknown;
  try {
    body = JSON.parse(c.env.text);
  } catch {
    refuse(400, badJson);
  }
  const result = schema.safeParse(body);
  if (result.success) return result.data;
  refuse(invalid, result.error.issues.map(({ path, message }) => `${path.join(".") || "body"}: ${message}`).join("; "));
}

/** A whole-number query parameter. */
export function queryNumber<State>(c: ApiContext<State>, name: string, fallback: number, least = 0): number {
  const text = c.req.query(name);
  if (text === undefined) return fallback;
  if (!/^\d+$/.test(text) || Number(text) < least) refuse(400, `${name} must be a whole number from ${least} up`);
  return Number(text);
}
