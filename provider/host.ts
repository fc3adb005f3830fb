// The stub that is saved in users' state loads this file and calls `provider`. Both names are part of the stored format.
import { hostedProvider } from "./core";
import { loadVendor } from "./vendor-list";

/** The methods of the dynamic provider. */
export function provider(request: { config: object }): object {
  return hostedProvider(loadVendor, request.config);
}
