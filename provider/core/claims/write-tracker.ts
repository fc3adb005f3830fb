import { poll } from "./poll";

/** The engine starts two resources' writes some tens of milliseconds apart, unless one has to wait for the other. */
const START_WAIT_MS = 1000;

/**
 * Tracks each resource's write in a run, so that one resource forgets some access only after another has recorded it.
 */
export class WriteTracker {
  private readonly outcomes = new Map<string, Promise<boolean>>();
  private readonly underWay = new Map<string, (recorded: boolean) => void>();

  begin(resource: string): void {
    this.outcomes.set(resource, new Promise((resolve) => this.underWay.set(resource, resolve)));
  }

  /**
   * `recorded` is whether the resource's state will have everything that it claims. Only the first call after `begin`
   * counts.
   */
  settle(resource: string, recorded: boolean): void {
    if (!this.outcomes.has(resource)) this.begin(resource);
    this.underWay.get(resource)?.(recorded);
  }

  /**
   * Waits for a write that has started. With `mayStart`, it also waits briefly for one to start. Returns `undefined` if
   * there is no write.
   */
  async hasRecorded(resource: string, mayStart: boolean): Promise<boolean | undefined> {
    await poll(mayStart ? START_WAIT_MS : 0, () => this.outcomes.has(resource), Boolean);
    return this.outcomes.get(resource);
  }
}
