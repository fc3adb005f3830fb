import { once } from "node:events";
import { type AddressInfo, createServer, type Socket } from "node:net";
import { Client } from "pg";
import { afterTest } from "./fixtures";

// AuthenticationOk, then ReadyForQuery outside a transaction.
const idle = Buffer.from("Z\0\0\0\x05I");
const welcome = Buffer.concat([Buffer.from("R\0\0\0\x08\0\0\0\0"), idle]);

/** The driver signs in, and its socket is then taken from it. */
async function openSession(connectionString: string) {
  const client = new Client({ connectionString }).on("error", () => {});
  await client.connect();
  afterTest(() => client.connection.stream.destroy());
  return client.connection.stream.removeAllListeners("data");
}

/**
 * A pooler on loopback with `size` sessions at `url`, which lets every client in. A client keeps its session until it
 * leaves, or in transaction mode until its transaction ends. `reuse` says which free session is handed out next.
 */
export async function pooler(url: string, { mode, size, reuse = "newest" }) {
  const free = await Promise.all(Array.from({ length: size }, () => openSession(url)));

  function serve(client: Socket) {
    let session;
    let tail = Buffer.alloc(0);
    function giveBack() {
      if (session) free.push(session.off("data", answer));
      session = undefined;
    }
    function answer(bytes: Buffer) {
      tail = Buffer.concat([tail, bytes]).subarray(-idle.length);
      if (mode === "transaction" && tail.equals(idle)) giveBack();
      client.write(bytes);
    }
    function ask(bytes: Buffer) {
      session ??= (reuse === "newest" ? free.pop() : free.shift())?.on("data", answer);
      if (session) session.write(bytes);
      else client.destroy();
    }
    client.on("close", giveBack).once("data", () => client.on("data", ask).write(welcome));
  }

  const server = createServer((client) => {
    afterTest(() => client.destroy());
    client.on("error", () => {});
    serve(client);
  });
  afterTest(() => server.close());
  await once(server.listen(0, "127.0.0.1"), "listening");
  return url.replace(/:\d+\//, `:${(server.address() as AddressInfo).port}/`);
}
