import { once } from "node:events";
import { createServer } from "node:http";
import { type AddressInfo, connect } from "node:net";
import { afterTest } from "./fixtures";

function forward(socket, request) {
  const target = connect(Number(request.url.split(":")[1]), "127.0.0.1").on("error", () => socket.destroy());
  afterTest(() => target.destroy());
  socket.write("HTTP/1.1 200 OK\r\n\r\n");
  socket.pipe(target).pipe(socket);
}

/** A proxy on loopback that hands each CONNECT to `open`. By default it leads to that port on loopback, whatever the host. */
export async function tunnel(open = forward) {
  const [server, asked] = [createServer().listen(0, "127.0.0.1"), []];
  afterTest(() => server.close());
  server.on("connect", (request, socket) => {
    asked.push({ target: request.url, authorization: request.headers["proxy-authorization"] });
    afterTest(() => socket.destroy());
    socket.on("error", () => {});
    open(socket, request);
  });
  await once(server, "listening");
  return { asked, url: `http://127.0.0.1:${(server.address() as AddressInfo).port}` };
}
