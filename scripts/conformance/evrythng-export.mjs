// A real account's roles, which we did not write. They are read through our client and made again under new names;
// whatever the client dropped or bent shows as a difference between the copy and the export.
import { isDeepStrictEqual } from "node:util";
import { builtProvider } from "./provider.mjs";

export const exportFile = "evrythng-roles-export-sample.json";

const OF_THE_ORIGINAL = ["id", "name", "createdAt", "updatedAt"];

/** Resolves to a line for each thing that was lost. */
export async function lossesIn({ roles }, emulator) {
  const provider = await builtProvider(emulator);
  emulator.evrythng.roles.push(...structuredClone(roles));
  const losses = [];
  for (const role of roles) {
    const type = role.type === "userInApp" ? "evrythng:AppUserRole" : "evrythng:OperatorRole";
    const read = await provider.read(type, role.id);
    if (read.name !== role.name) losses.push(`${role.name}: its name was read as ${read.name}`);
    const { id } = await provider.create(type, { ...read, name: `Copy of ${role.name}` });
    const copy = JSON.parse(JSON.stringify(emulator.evrythng.role(id)));
    for (const key of new Set(Object.keys({ ...role, ...copy }))) {
      if (OF_THE_ORIGINAL.includes(key) || isDeepStrictEqual(copy[key], role[key])) continue;
      losses.push(`${role.name}: ${key} was ${JSON.stringify(role[key])} and became ${JSON.stringify(copy[key])}`);
    }
  }
  return losses;
}
