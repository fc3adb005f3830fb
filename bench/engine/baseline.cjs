// The obvious provider: a GET and a PUT for each change under a lock, and a GET for each read. It reads nothing back.
const { setTimeout: sleep } = require("node:timers/promises");
const idle = require("./idle.cjs").provider();

const setting = (name) => process.env[`MPARTICLE_${name}`];
const manifestUrl = `${setting("BASE_URL")}/platform/v2/organizations/${setting("ORG_ID")}/accounts/${setting("ACCOUNT_ID")}/roles`;

async function send(method, url, json, headers) {
  const body = JSON.stringify(json);
  const reply = await fetch(url, { method, body, headers: { "content-type": "application/json", ...headers } });
  const text = await reply.text();
  if (reply.ok) return JSON.parse(text);
  if (reply.status !== 429) throw new Error(`${method} ${url}: ${reply.status} ${text}`);
  await sleep(1000 * Number(reply.headers.get("retry-after")));
  return send(method, url, json, headers);
}

let token;
async function manifest(method, json) {
  token ??= send("POST", setting("TOKEN_URL"), {
    client_id: setting("CLIENT_ID"),
    client_secret: setting("CLIENT_SECRET"),
    audience: "https://api.mparticle.com",
    grant_type: "client_credentials",
  });
  return send(method, manifestUrl, json, { authorization: `Bearer ${(await token).access_token}` });
}

let lock = Promise.resolve();
function save({ roleId, name, description, tasks }) {
  return (lock = lock.then(async () => {
    const others = (await manifest("GET")).roles.filter(({ role_id }) => role_id !== roleId);
    const role = { role_id: roleId, name, description, tasks: tasks.map((task_id) => ({ task_id })) };
    await manifest("PUT", { roles: [...others, role] });
  }));
}

exports.provider = () => ({
  ...idle,
  create: (inputs) => save(inputs).then(() => idle.create(inputs)),
  update: (id, olds, news) => save(news).then(() => idle.update(id, olds, news)),
  async read(id, props) {
    const { name, description } = (await manifest("GET")).roles.find(({ role_id }) => role_id === id);
    return { id, props: { ...props, name, description } };
  },
});
