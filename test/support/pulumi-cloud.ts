import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { afterTest } from "./fixtures";

/** As much of Pulumi Cloud as the engine needs to list and read empty stacks. The default organisation is `me`. */
export async function pulumiCloud(...fullNames: string[]) {
  const stacks = fullNames.map((fullName) => {
    const [orgName, projectName, stackName] = fullName.split("/");
    return { path: `/api/stacks/${fullName}`, orgName, projectName, stackName };
  });
  const answer = ({ pathname, searchParams }: URL) => {
    if (pathname === "/api/user") return { githubLogin: "me" };
    if (pathname === "/api/user/stacks")
      return { stacks: stacks.filter(({ projectName }) => projectName === searchParams.get("project")) };
    if (pathname.endsWith("/export")) return { version: 3, deployment: {} };
    return stacks.find(({ path }) => path === pathname);
  };
  const server = createServer((request, response) => {
    const body = answer(new URL(request.url, "http://localhost"));
    response.writeHead(body ? 200 : 404).end(JSON.stringify(body ?? { code: 404, message: "Not found" }));
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  afterTest(() => server.close());
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  return { PULUMI_BACKEND_URL: url, PULUMI_API: url, PULUMI_ACCESS_TOKEN: "throw-away" };
}
