import { History } from "./history";
import { shuffler } from "./lists";
import { chooseOptions, type SharedOptions } from "./options";
import type { RecordedRequest } from "./requests";
import type { Vendor, VendorState } from "./vendor";

/** One vendor, running. */
export class Service {
  readonly state: VendorState;
  private readonly history: History<VendorState>;
  private readonly shuffle = shuffler();

  constructor(
    private readonly name: string,
    private readonly vendor: Vendor<VendorState>,
    { credentials = {}, ...switches }: { credentials?: object },
    private readonly shared: SharedOptions,
  ) {
    const known = Object.keys(vendor.credentials);
    const stray = Object.keys(credentials).find((key) => !known.includes(key));
    if (stray) throw new Error(`${name} has no credential "${stray}". It has: ${known.join(", ")}.`);
    const options = chooseOptions<object>(name, vendor.switches, switches);
    this.state = vendor.create(options, { ...vendor.credentials, ...credentials });
    this.history = new History(this.state, vendor.lagging as (keyof VendorState)[], shared);
  }

  env(url: string): Record<string, string> {
    return this.vendor.env(this.state, `${url}/${this.name}`);
  }

  isWrite(request: RecordedRequest): boolean {
    return !["GET", "HEAD", "OPTIONS"].includes(request.method) && !this.vendor.changesNothing?.(request, this.state);
  }

  async answer(request: RecordedRequest, text: string, url: URL): Promise<Response> {
    if (request.write) this.history.beforeWrite();
    const { method, headers, path } = request;
    return this.vendor.api.fetch(new Request(`${url.origin}${path}${url.search}`, { method, headers }), {
      state: method === "GET" ? this.history.visible() : this.state,
      text,
      base: `${url.origin}/${this.name}`,
      mix: (items) => (this.shared.shuffle ? this.shuffle(items) : items),
    });
  }
}
