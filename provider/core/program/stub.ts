/* istanbul ignore file -- coverage counters would be saved into state with this code */
import type * as pulumi from "@pulumi/pulumi";

/**
 * The only code that is saved in state, so it is tiny and captures nothing. It must be synchronous, since the host
 * lets calls through before `configure` has settled. And it must not throw: the host would go on with a provider
 * that has no methods, and report every delete as done.
 */
export const stub = {
  configure(this: Record<string, unknown>, request: unknown) {
    try {
      const load = process.getBuiltinModule("module").createRequire(process.cwd() + "/");
      Object.assign(this, (load("pulumi-saas-rbac/host") as { provider(request: unknown): object }).provider(request));
    } catch (e) {
      const error = Error("Install pulumi-saas-rbac in this project. " + String(e).split("\n")[0]);
      error.stack = "";
      this.check = this.diff = this.create = this.read = this.update = this.delete = () => Promise.reject(error);
    }
  },
} as unknown as pulumi.dynamic.ResourceProvider;
