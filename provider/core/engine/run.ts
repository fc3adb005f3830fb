import { resourceKey } from "../claims/claim";
import { type Asker, Ledger, type RunInfo } from "../claims/ledger";
import { type Context, type Description, labelOf, type State, typeOf } from "../description";
import { RbacError } from "../errors";
import type { Values } from "../fields";
import type { Connection, Session } from "../session";
import { MissingSettingsError } from "../settings";
import { type Hidden, hiddenOf, stateOf } from "../state";
import { Tenants } from "./tenants";

/** What the provider's calls share during one preview or update. */
export class Run {
  readonly ledger: Ledger;
  readonly tenants = new Tenants();
  /** The last deployment's inputs of each resource that was checked. A refresh checks none. */
  readonly checked = new Map<string, Values | undefined>();
  /** For each resource that is replaced by deleting it first, the id that it gives up. */
  readonly vacating = new Map<string, string>();
  /** The state of each resource that is being replaced. */
  readonly replaced = new Map<string, State>();

  constructor(
    private readonly descriptions: Description[],
    readonly session: Session,
    info: RunInfo,
  ) {
    this.ledger = new Ledger(info);
  }

  resource(props: Values): RunResource {
    const hidden = hiddenOf(props);
    const description = this.descriptions.find((candidate) => typeOf(candidate) === hidden.__type);
    if (!description)
      throw new RbacError(`This version of pulumi-saas-rbac has no ${hidden.__type}. Upgrade the package.`);

    return new RunResource(this, description, hidden, typeof props.profile === "string" ? props.profile : undefined);
  }
}

/** The resource that one call is about. */
export class RunResource {
  readonly key: string;
  readonly label: string;
  private hasSecretEntries = false;

  constructor(
    readonly run: Run,
    readonly description: Description,
    readonly hidden: Hidden,
    readonly profile: string | undefined,
  ) {
    this.key = resourceKey(hidden);
    this.label = labelOf(description, hidden.__resource);
  }

  /** Keeps the secret arguments among these out of every message. */
  hideSecrets(props: Values): void {
    const names = "__type" in props ? hiddenOf(props).__secret : undefined;
    if (!names) return;
    const { spec, listed = [] } = stateOf(this.description, props);
    for (const name of names) this.run.session.hideAll(spec[name]);
    if (this.description.shape !== "binding" || !names.includes(this.description.entriesField ?? "")) return;
    this.hasSecretEntries = true;
    this.run.session.hideSubjects(listed.flatMap(({ name, id = name, handle = name }) => [name, id, handle]));
  }

  connection(): Connection {
    return this.run.session.connect(this.description.vendor, this.profile);
  }

  /** For work that can do without credentials, such as finding that nothing changed. */
  optionalConnection(): Connection | undefined {
    try {
      return this.connection();
    } catch (error) {
      if (error instanceof MissingSettingsError) return undefined;
      throw error;
    }
  }

  asker(step: Asker["step"]): Asker {
    const { session } = this.run;
    const { vendor } = this.description;
    return {
      step,
      vendor: vendor.name,
      type: this.hidden.__type,
      resource: this.key,
      warn: (message) => this.warn(message),
      isNeighbour: async (profile) => {
        if (profile === this.profile) return true;
        try {
          return (await session.connect(vendor, profile).tenant()) === (await this.connection().tenant());
        } catch (error) {
          // A preview may lack credentials that only unchanged resources would use.
          if (step === "plan" && error instanceof MissingSettingsError) return false;
          throw error;
        }
      },
    };
  }

  /** Sends no request. */
  context(step: Asker["step"]): Context {
    const { session, ledger } = this.run;
    return {
      api: this.connection().api,
      claims: ledger.claimsFor(this.asker(step)),
      patience: session.patience,
      warn: (message) => this.warn(message),
      conceal: (names) => void (this.hasSecretEntries && session.hideSubjects(names)),
    };
  }

  /** Reaches the vendor, having made sure that it is the tenant that state names. */
  async open(step: Asker["step"], storedTenant?: string): Promise<{ context: Context; tenant: string }> {
    const tenant = await this.run.tenants.confirm(this.description.vendor, this.connection(), storedTenant);
    return { tenant, context: this.context(step) };
  }

  private warn(message: string): void {
    this.run.session.warn(`${this.label}: ${message}`);
  }
}
