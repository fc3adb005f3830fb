import type { SharedOptions } from "./options";

/** Remembers what a vendor held before each recent write, so that reads can lag. */
export class History<State extends object> {
  private past: { until: number; state: State }[] = [];

  constructor(
    private readonly state: State,
    private readonly fields: readonly (keyof State)[],
    private readonly options: SharedOptions,
  ) {}

  beforeWrite(): void {
    this.forget();
    if (this.options.readLagMs === 0) return;
    const copy = Object.create(this.state) as State;
    for (const field of this.fields) copy[field] = structuredClone(this.state[field]);
    this.past.push({ until: Date.now(), state: copy });
  }

  visible(): State {
    this.forget();
    return this.past[0]?.state ?? this.state;
  }

  private forget(): void {
    if (this.past.length === 0) return;
    const shown = Date.now() - this.options.readLagMs;
    this.past = this.past.filter(({ until }) => until > shown);
  }
}
