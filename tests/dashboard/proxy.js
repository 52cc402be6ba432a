// A reverse proxy on loopback, set up as the manual's nginx is. A test can cut it.
import { once } from "node:events";
import { createServer, request } from "node:http";

/** Serves `target` under `prefix`, and nothing elsewhere. While `isCut`, it drops every connection. */
export async function startProxy(context, target, prefix) {
  let isCut = false;
  const server = createServer((incoming, reply) => {
    if (isCut) return reply.destroy();
    if (!incoming.url.startsWith(`${prefix}/`)) return reply.writeHead(404).end();
    const options = {
      path: incoming.url.slice(prefix.length),
      method: incoming.method,
      headers: { ...incoming.headers, "x-forwarded-prefix": prefix },
    };
    const onward = request(target, options, (answer) => {
      reply.writeHead(answer.statusCode, answer.headers).flushHeaders();
      answer.pipe(reply);
    });
    onward.on("error", () => reply.destroy());
    reply.on("close", () => onward.destroy());
    incoming.pipe(onward);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  context.after(() => server.close().closeAllConnections());
  return {
    url: `http://127.0.0.1:${server.address().port}${prefix}`,
    cut() {
      isCut = true;
      server.closeAllConnections();
    },
    mend() {
      isCut = false;
    },
  };
}
