import { readFileSync } from "node:fs";
import { z } from "zod";
import { checkLock, messageOf } from "../../provider/core";
import type { Source } from "../access/targets";
import { pulumi } from "../pulumi";
import type { Check, Section } from "./check";
import { settingsFound } from "./settings";

const manifestSchema = z.object({ version: z.string(), peerDependencies: z.object({ "@pulumi/pulumi": z.string() }) });

export function manifest(): z.infer<typeof manifestSchema> {
  return manifestSchema.parse(JSON.parse(readFileSync(require.resolve("pulumi-saas-rbac/package.json"), "utf8")));
}

const releaseIn = (text: string) => /\d+\.\d+\.\d+/.exec(text)?.[0];

async function pulumiVersion(): Promise<Omit<Check, "name">> {
  const [found, oldest = ""] = [await pulumi("version"), manifest().peerDependencies["@pulumi/pulumi"]].map(releaseIn);
  if (found === undefined)
    return { result: "FAILED", detail: "`pulumi version` printed no version. Reinstall Pulumi." };
  if (found.localeCompare(oldest, "en", { numeric: true }) >= 0) return { result: "ok", detail: found };
  return {
    result: "warning",
    detail: `${found} is older than ${oldest}, the oldest SDK version that this package supports. Upgrade Pulumi.`,
  };
}

async function lock({ session }: Source): Promise<Omit<Check, "name">> {
  const { isShared, untested } = await checkLock(session);
  if (untested) {
    const detail = `taken and released, but not tested against a second connection:\n${untested}`;
    return { result: "warning", detail };
  }
  const scope = isShared
    ? "in PostgreSQL, for all machines"
    : "for this machine only (set saas-rbac:lockUrl to share it between machines)";
  return { result: "ok", detail: `taken and released, ${scope}` };
}

export async function checkMachine(source: Source): Promise<Section> {
  const attempt = async (name: string, check: Promise<Omit<Check, "name">>): Promise<Check> => ({
    name,
    ...(await check.catch((error: unknown) => ({
      result: "FAILED" as const,
      detail: source.session.clean(messageOf(error)),
    }))),
  });
  const checks = await Promise.all([attempt("Pulumi", pulumiVersion()), attempt("lock", lock(source))]);
  return { title: "This machine", checks: [...settingsFound(source), ...checks] };
}
