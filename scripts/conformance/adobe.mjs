import { addQuery, json, listOf, media, ref, setErrorSchema, string } from "./openapi.mjs";

const roles = "/administration/roles";
const role = `${roles}/{ROLE_ID}`;
const subjects = `${role}/subjects`;
const product = "/administration/products/{PRODUCT_ID}";

const replyFields = (paths, path) => media(paths[path].get.responses[200]).schema.properties;

const accessControl = [
  {
    why: "/administration declares no errors; they are checked against the platform's two documented shapes.",
    correct: (spec) => {
      const shapes = [{ required: ["error_code", "message"] }, { required: ["type", "status", "title"] }];
      setErrorSchema(spec, { type: "object", anyOf: shapes });
    },
  },
  {
    why: "A role's labels are typed as a string; every sample has an array.",
    correct: ({ components }) =>
      (components.schemas.roles.properties.subjectAttributes.properties.labels = listOf(string)),
  },
  {
    why: "A role's etag is typed as a string; every sample has null.",
    correct: ({ components }) => (components.schemas.roles.properties.etag.nullable = true),
  },
  {
    why: "_page.next is typed as an integer; the sample of a last page (of policies) has null.",
    correct: ({ components: { schemas } }) => {
      for (const list of [schemas.rolesResponse, schemas.policyResponse])
        list.properties._page.properties.next.nullable = true;
    },
  },
  {
    why: "The list of policies has its item's schema under `properties`, and a null subjectCondition is typed as a string.",
    correct: ({ components }) => {
      const fields = components.schemas.policyResponse.properties;
      fields.items = listOf(fields.items.properties);
      fields.items.items.properties.subjectCondition.nullable = true;
    },
  },
  {
    why: "limit, start, orderBy and property appear only in link templates, not as parameters.",
    correct: ({ paths }) => {
      for (const path of [roles, subjects]) addQuery(paths[path].get, "limit", "start", "orderBy", "property");
    },
  },
  {
    why: "GET /roles requires Content-Type; the guide's request has none.",
    correct: ({ paths, components }) => {
      const name = (parameter) => (components.parameters?.[parameter.$ref?.split("/").at(-1)] ?? parameter).name;
      paths[roles].get.parameters = paths[roles].get.parameters.filter((one) => name(one) !== "Content-Type");
    },
  },
  {
    why: "PATCH role takes one bare operation; the guide wraps a list in {operations}.",
    correct: ({ paths }) => {
      const bare = ref("rolePatchOperation");
      const wrapped = { type: "object", required: ["operations"], properties: { operations: listOf(bare) } };
      paths[role].patch.requestBody = json({ anyOf: [bare, wrapped] });
    },
  },
  {
    why: "No source shows a PATCH of a role's grants, or an array as its body. The package tries both before a PUT.",
    correct: ({ paths, components }) => {
      components.schemas.rolePatchOperation.properties.value = { anyOf: [string, listOf(string)] };
      const documented = media(paths[role].patch.requestBody).schema;
      paths[role].patch.requestBody = json({ anyOf: [documented, listOf(ref("rolePatchOperation"))] });
    },
  },
  {
    why: "PATCH subjects takes one bare operation; the guide sends an array.",
    correct: ({ paths }) => (paths[subjects].patch.requestBody = json(listOf(ref("subjectPatchOperation")))),
  },
  {
    why: "The reply to PATCH subjects is a flat list; the guide nests it twice.",
    correct: ({ components: { schemas } }) => {
      schemas.subjectsByRoleId.properties.subjects = listOf(schemas.subjectsByRoleId.properties.subjects);
    },
  },
  {
    why: "PATCH subjects declares only 200; the guide gives 204 for an API credential.",
    correct: ({ paths }) => (paths[subjects].patch.responses[204] = {}),
  },
  {
    why: "Permission sets, their permissions and their actions are typed as single values; the guide has arrays.",
    correct: ({ paths }) => {
      const fields = replyFields(paths, `${product}/permission-sets`);
      const set = fields["permission-sets"];
      set.properties.permissions.properties.actions = listOf(string);
      set.properties.permissions = listOf(set.properties.permissions);
      fields["permission-sets"] = listOf(set);
    },
  },
  {
    why: "Categories are typed as one object; the guide has an array.",
    correct: ({ paths }) => {
      const fields = replyFields(paths, `${product}/categories`);
      fields.categories = listOf(fields.categories);
    },
  },
];

const sandboxes = [
  {
    why: "The sandbox lists do not declare limit and offset, which the guide documents.",
    correct: ({ paths }) => {
      for (const path of ["/", "/sandboxes"]) addQuery(paths[`/sandbox-management${path}`].get, "limit", "offset");
    },
  },
];

export const adobe = {
  outside: [
    { path: /^\/ims\/token\/v3$/, what: "the IMS token request" },
    { path: /^\/v2\/usermanagement\//, what: "the User Management API" },
  ],
  specs: [
    {
      file: "adobe-access-control.openapi.yaml",
      prefix: "/data/foundation/access-control",
      corrections: accessControl,
    },
    { file: "adobe-sandbox.openapi.yaml", prefix: "/data/foundation", corrections: sandboxes },
    { file: "adobe-policy-service.openapi.yaml", prefix: "/data/foundation/dulepolicy" },
  ],
};
