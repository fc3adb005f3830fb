// The SDK's mocks are told from an engine by a member that the SDK does not publish.
import * as assert from "node:assert/strict";
import * as pulumi from "@pulumi/pulumi";
import { declareAccess } from "./index.js";

async function main() {
  await pulumi.runtime.setMocks({
    newResource: ({ name, inputs }) => ({ id: name, state: inputs }),
    call: ({ token }) => ({ roleId: token }),
  });
  const outputs = await new Promise((resolve) => pulumi.output(declareAccess("viewers")).apply(resolve));
  assert.deepEqual(outputs, { tasks: ["audiences:edit"], found: "saas-rbac:mparticle:getRole" });
  console.log("done");
}

void main();
