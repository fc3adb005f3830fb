import { addQuery, json, listOf, media, ref, setErrorSchema } from "./openapi.mjs";

const operatorSwitch = ref("OperatorRolePermissionDocument");

/** Lets a PUT leave out what the document of a reply must have. */
function allowPartialPut(spec, path, name) {
  const { properties, type, additionalProperties } = spec.components.schemas[name];
  spec.paths[path].put.requestBody = json({ type, properties, additionalProperties });
}

export const evrythng = {
  outside: [{ path: /^\/operators\/\w+$/, what: "/operators/{id}, which the vendor's own client calls" }],
  specs: [
    {
      file: "evrythng-roles-subset.openapi.json",
      prefix: "",
      corrections: [
        {
          why: "These paths declare no errors; they are checked against the shared error schema.",
          correct: (spec) => setErrorSchema(spec, ref("ErrorResponseDocument")),
        },
        {
          why: "An error's code is typed as a string; the samples have numbers.",
          correct: ({ components }) => (components.schemas.ErrorResponseDocument.properties.code.type = "number"),
        },
        {
          why: "An operator permission's children are typed as one object; a real export has an array.",
          correct: ({ components }) => {
            const parent = components.schemas.OperatorRolePermissionDocument;
            const child = structuredClone(parent);
            delete child.properties.children;
            parent.properties.children = listOf(child);
          },
        },
        {
          why: "The permissions path describes application-user roles only; an operator role answers with its switches.",
          correct: ({ paths }) => {
            const reply = media(paths["/roles/{roleId}/permissions"].get.responses[200]);
            reply.schema = { anyOf: [reply.schema, listOf(operatorSwitch)] };
          },
        },
        {
          why: "/roles/{roleId}/permissions/{name} is missing, though the vendor's client and importer use it.",
          correct: ({ paths }) => {
            const responses = { 200: json(operatorSwitch) };
            const put = { requestBody: json(operatorSwitch), responses };
            paths["/roles/{roleId}/permissions/{name}"] = { get: { responses }, put };
          },
        },
        {
          why: "The id pattern rejects the built-in ids admin, none and base_app_user in scopes.roles.",
          correct: ({ components }) => {
            const builtIn = { enum: ["admin", "none", "base_app_user"] };
            components.schemas.RoleScopesDocument.properties.roles = listOf({ anyOf: [ref("IdField"), builtIn] });
          },
        },
        {
          why: "PUT role requires name, though the Roles page updates any subset of the fields.",
          correct: (spec) => allowPartialPut(spec, "/roles/{roleId}", "ApplicationUserRoleDocument"),
        },
        {
          why: "PUT application requires name and socialNetworks, though updates in this API are partial.",
          correct: (spec) =>
            allowPartialPut(spec, "/projects/{projectId}/applications/{applicationId}", "ApplicationDocument"),
        },
        {
          why: "The paging parameters of the pagination guide are not declared.",
          correct: ({ paths }) => {
            const lists = ["/roles", "/roles/{roleId}/permissions", "/accounts/{accountId}/accesses", "/projects"];
            for (const path of [...lists, "/projects/{projectId}/applications"]) {
              addQuery(paths[path].get, "perPage", "sortOrder", "nextPageToken");
            }
          },
        },
        {
          why: "withScopes, which the Roles page documents, is not declared.",
          correct: ({ paths }) => {
            const [all, one] = [paths["/roles"], paths["/roles/{roleId}"]];
            for (const operation of [all.get, all.post, one.get, one.put]) addQuery(operation, "withScopes");
          },
        },
      ],
    },
  ],
};
