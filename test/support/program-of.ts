import * as pulumi from "@pulumi/pulumi";
import * as rbac from "../../provider";
import { type Declared, withIds } from "./declaration";

/** The inline program for the real engine. Its outputs are the resources' ids. */
export function programOf(declared: Declared) {
  return () => {
    const ids = {};
    for (const [name, { type, args, opts }] of Object.entries(declared)) {
      const [vendor, className] = type.split(":");
      const outputs = { after: (other, value) => ids[other].apply(() => value), secret: pulumi.secret };
      const given = withIds(args, (other) => ids[other], outputs);
      ids[name] = new rbac[vendor][className](name, given, opts).id;
    }
    return ids;
  };
}
