import { once } from "node:events";
import { createServer } from "node:http";
import { createServer as createSecureServer } from "node:https";
import { type AddressInfo, connect } from "node:net";
import { afterTest } from "./fixtures";

export function forward(socket, request) {
  const target = connect(Number(request.url.split(":")[1]), "127.0.0.1").on("error", () => socket.destroy());
  afterTest(() => target.destroy());
  socket.write("HTTP/1.1 200 OK\r\n\r\n");
  socket.pipe(target).pipe(socket);
}

/** A proxy on loopback that hands each CONNECT to `open`. By default it leads to that port on loopback, whatever the host. */
export async function tunnel(open = forward, certificate?: object) {
  const [server, asked] = [certificate ? createSecureServer(certificate) : createServer(), []];
  afterTest(() => server.close());
  server.on("connect", (request, socket) => {
    asked.push({ target: request.url, authorization: request.headers["proxy-authorization"] });
    afterTest(() => socket.destroy());
    socket.on("error", () => {});
    open(socket, request);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const { port } = server.address() as AddressInfo;
  return { server, asked, port, url: certificate ? `https://localhost:${port}` : `http://127.0.0.1:${port}` };
}
