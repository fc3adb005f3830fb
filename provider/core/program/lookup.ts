import * as pulumi from "@pulumi/pulumi";
import { parseArguments } from "../arguments";
import { messageOf, RbacError } from "../errors";
import { type Field, type Fields, idSchema, option, type SpecOf, value } from "../fields";
import { profileName } from "../settings";
import type { Vendor } from "../vendor";
import { onceItsResourcesExist } from "./inputs";
import { currentRun } from "./run";
import type { OutputLookup } from "./types";

/** The arguments of a look-up that finds one thing by any one of them. */
export function searchKeys<Key extends string>(...keys: Key[]): Record<Key, Field<string>> {
  return Object.fromEntries(keys.map((key) => [key, value(idSchema)])) as Record<Key, Field<string>>;
}

/** Runs a look-up in the program's own process. Under `setMocks`, the mocks' `call` answers it. */
export async function lookUp<Api, F extends Fields, Result>(
  vendor: Vendor<Api>,
  name: string,
  fields: F,
  args: object,
  find: (api: Api, args: SpecOf<F>) => Promise<Result>,
): Promise<Result> {
  const run = currentRun();
  const { known, problems } = parseArguments({ ...fields, profile: option(profileName) }, { ...args });
  try {
    if (problems.length > 0) throw new RbacError(problems.map(({ reason }) => reason).join("\n"));
    if (run.mocked && pulumi.runtime.hasMonitor()) {
      return (await pulumi.runtime.invoke(`saas-rbac:${vendor.name}:${name}`, args)) as Result;
    }
    run.warnOfPlainSecrets(vendor);
    return await find(run.session.connect(vendor, known.profile as string | undefined).api, known as SpecOf<F>);
  } catch (error) {
    // Pulumi prints a RunError without its stack.
    throw new pulumi.RunError(run.session.clean(`${vendor.name}.${name}: ${messageOf(error)}`));
  }
}

export function outputForm<Lookup extends (args: never) => Promise<unknown>>(lookup: Lookup): OutputLookup<Lookup> {
  const lifted = (args: pulumi.Input<object> = {}) =>
    onceItsResourcesExist(pulumi.output(args)).apply((plain) =>
      lookup(plain as never).catch((error: unknown) => {
        // A program cannot catch this, and whatever it would have declared with the result must not be deleted.
        const label = lookup.name;
        currentRun().record({
          resource: label,
          type: "look-up",
          label,
          claims: {},
          open: [],
          waiting: false,
          failed: true,
        });
        throw error;
      }),
    );
  return lifted as unknown as OutputLookup<Lookup>;
}
