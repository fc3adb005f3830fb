import type { Api } from "../core/api";
import { founded } from "./catalogue";
import type { AdobeState } from "./state";
import { administration, pageTemplate, requireRight } from "./wire";

export function policyRoutes(api: Api<AdobeState>): void {
  api.get(`${administration}/policies`, (c) => {
    const { labelPolicy } = c.env.state.options;
    requireRight(labelPolicy !== "forbidden");
    const items = labelPolicy === "absent" ? [] : [defaultPolicy(c.env.state)];
    const href = "/administration/policies";
    return c.json({
      items,
      _page: { orderBy: "-createdAt", start: 0, count: items.length, next: null, properties: [] },
      _links: { self: { href, templated: false }, page: { href: href + pageTemplate, templated: true } },
    });
  });
}

/** No sample shows this policy. It is shaped like the others, and denies a field whose label is not held. */
function defaultPolicy({ credentials, options, sandboxes }: AdobeState): object {
  const covered = { absent: undefined, all: sandboxes.map(({ name }) => name), prod: ["prod"] };
  const rules = ["core/", "custom/"].map((prefix) => {
    const labels = [{ var: "subject.roles.labels" }, prefix, { var: "resource.labels" }];
    return {
      effect: "Deny",
      resource: `/orgs/${credentials.orgId}/sandboxes/*/schemas/*/schema-fields/*`,
      condition: JSON.stringify({ "!": [{ "adobe.match_all_labels_by_prefix": labels }] }),
      actions: ["read", "write", "view", "delete"].map((action) => `com.adobe.action.${action}`),
    };
  });
  return {
    id: "00000000-0000-4000-9000-000000000001",
    recordType: "policy",
    imsOrgId: credentials.orgId,
    name: "Default-Label-Based-Access-Control-Policy",
    description: "Labelled data is closed to users who lack its labels",
    status: options.labelPolicy,
    isDefault: true,
    subjectCondition: null,
    rules,
    parameters: { sandboxes: covered[options.labelPolicySandboxes] },
    createdBy: credentials.technicalAccountId,
    createdAt: founded,
    modifiedBy: credentials.technicalAccountId,
    modifiedAt: founded,
    etag: '"1"',
  };
}
