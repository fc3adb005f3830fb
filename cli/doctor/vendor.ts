import { type Checkup, type Endpoint, isRefusal, messageOf } from "../../provider/core";
import { moduleOf } from "../../provider/vendors";
import { counted } from "../messages";
import { type AccountRef, tenantOf } from "../access/targets";
import type { Check, Section } from "./check";
import { settingsFound } from "./settings";

const isWrongShape = (error: unknown) => /: the reply (is not JSON|has an unexpected shape)/.test(messageOf(error));

/** The clients' errors name the likely cause, except that for a wrong shape they send the user here. */
function explain({ source }: AccountRef, error: unknown): string {
  const message = source.session.clean(messageOf(error));
  if (!isWrongShape(error)) return message;
  return `${message.split("\n")[0]}\nEither the base URL is not this API's, or the vendor differs from its documents: please report that.`;
}

/** Whether the first read failed before the vendor knew who was calling, so that no other can do better. */
function stopsAtSignIn({ signIn }: Checkup, error: unknown): boolean {
  if (/could not sign in/.test(messageOf(error)) || isRefusal(error, 401)) return true;
  return !isWrongShape(error) && !(signIn === "token" && isRefusal(error));
}

function judge(target: AccountRef, { name, onlyFor }: Endpoint<unknown>, read: PromiseSettledResult<unknown>): Check {
  if (read.status === "fulfilled") {
    if (read.value === undefined) return { result: "skipped", name, detail: "the account has nothing to read here" };
    const size = Array.isArray(read.value) ? `, ${counted(read.value.length, "item")}` : "";
    return { result: "ok", name, detail: `the expected shape${size}` };
  }
  const detail = explain(target, read.reason);
  const isDeclared = target.managed.some(({ type, state }) => type.name === onlyFor || (onlyFor ?? "") in state.spec);
  if (onlyFor === undefined || isDeclared || !isRefusal(read.reason)) return { result: "FAILED", name, detail };
  return { result: "warning", name, detail: `${detail}\nIt is needed only for ${onlyFor}.` };
}

/** An endpoint that is reached through a list fails with the list's own error. That is said once. */
function withoutEchoes(checks: Check[]): Check[] {
  return checks.map((check) => {
    const first = checks.find(
      ({ result, detail }) => ["FAILED", "warning"].includes(result) && detail === check.detail,
    );
    return first && first !== check ? { ...check, result: "skipped", detail: `needs ${first.name}` } : check;
  });
}

async function checkTenant(target: AccountRef, answered: boolean): Promise<Check> {
  const name = "tenant";
  try {
    const tenant = await tenantOf(target);
    if (answered) return { result: "ok", name, detail: tenant };
    return { result: "skipped", name, detail: `the settings name ${tenant}, but no endpoint answered for it` };
  } catch (error) {
    return { result: "FAILED", name, detail: explain(target, error) };
  }
}

async function checkApi(target: AccountRef): Promise<Check[]> {
  const { vendor, source, profile } = target;
  const { checkup } = moduleOf(vendor);
  let api: unknown;
  try {
    api = source.session.connect(vendor, profile).api;
  } catch (error) {
    return [{ result: "FAILED", name: "settings", detail: explain(target, error) }];
  }
  const [first, ...rest] = checkup.endpoints;
  const [opening] = await Promise.allSettled([first.read(api)]);
  if (opening.status === "rejected" && stopsAtSignIn(checkup, opening.reason)) {
    return [
      { result: "FAILED", name: "sign-in", detail: explain(target, opening.reason) },
      { result: "skipped", name: "endpoints", detail: "need a sign-in" },
    ];
  }
  const reads = [opening, ...(await Promise.allSettled(rest.map((endpoint) => endpoint.read(api))))];
  const endpoints = checkup.endpoints.map((endpoint, at) => judge(target, endpoint, reads[at] ?? opening));
  const answered = endpoints.some(({ result }) => result === "ok");
  const signIn: Check =
    answered || checkup.signIn === "token"
      ? {
          result: "ok",
          name: "sign-in",
          detail: checkup.signIn === "token" ? "a token was issued" : "the key was accepted",
        }
      : { result: "skipped", name: "sign-in", detail: "no reply showed that the key works" };
  // An optional endpoint is another API, whose address may not name the tenant.
  const isReached = endpoints.some(({ result }, at) => result === "ok" && !checkup.endpoints[at]?.onlyFor);
  return [signIn, await checkTenant(target, isReached), ...withoutEchoes(endpoints)];
}

/** Only reads. */
export async function checkVendor(target: AccountRef): Promise<Section> {
  const { vendor, source, profile } = target;
  return {
    title: profile === undefined ? vendor.title : `${vendor.title}, profile ${profile}`,
    checks: [...settingsFound(source, vendor, profile), ...(await checkApi(target))],
  };
}
