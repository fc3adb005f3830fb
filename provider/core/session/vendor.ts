import type { RetryPolicy } from "../base/retry-policy";
import type { RemoteDocument } from "../documents/document";
import type { SharedDocument } from "../documents/shared-document";
import type { Http, HttpOptions } from "../http/client";
import type { Namespace } from "../settings/read";

/** What the core provides to a vendor's client. */
export interface Toolkit {
  http(options: HttpOptions): Http;
  /** Returns the same document each time it is called with the same key. */
  document<Doc>(remote: RemoteDocument<Doc>): SharedDocument<Doc>;
  /** Reads once for all the processes of one `saas-rbac plan` or `apply`. Otherwise it only calls `read`. */
  oncePerCommand<T>(key: string, read: () => Promise<T>): Promise<T>;
  retry: RetryPolicy;
  warn(message: string): void;
  /** Prints a line of progress. */
  notify(message: string): void;
}

export interface Vendor<Api = unknown, Settings = unknown> extends Namespace<Settings> {
  /**
   * Creates the client without sending a request. One client serves a profile for a whole run, so it may cache what it
   * reads.
   */
  connect(settings: Settings, toolkit: Toolkit): Api;
  /** The tenant in the user's words, such as `organisation 1`. State stores this text, so it can never change. */
  tenant(settings: Settings): string | undefined;
  /**
   * Asks the vendor for the tenant. It is required if `tenant` may return nothing, because every resource needs the
   * tenant.
   */
  askTenant?(api: Api): Promise<string>;
  /** What to do when a change would take access from the credential in use. Default: use another credential. */
  lockOutAdvice?: string;
}
