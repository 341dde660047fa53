// Stands between the proxy and the real Fedora 4, and misbehaves on request.
import http from 'node:http';
import { pipeline } from 'node:stream';
import { listen } from './http.ts';

/** Half of a body. Text ends with a whole line, so that it still parses. */
function halfOf(body) {
  const half = body.subarray(0, body.length >> 1);
  return half.subarray(0, half.lastIndexOf('\n') + 1 || undefined);
}

function passBack(answer, response, fault) {
  if (fault === 'drop' || fault === 'race') return answer.resume().on('end', () => response.destroy());
  if (fault === 'short' || fault === 'page') delete answer.headers['content-length'];
  response.writeHead(answer.statusCode, answer.headers);
  if (!['cut', 'stall', 'short', 'page'].includes(fault)) return pipeline(answer, response, () => {});
  answer.toArray().then(
    (chunks) => {
      const half = halfOf(Buffer.concat(chunks));
      if (fault === 'page') response.end('<html>The server is being serviced</html>');
      else if (fault === 'short') response.end(half);
      else response.write(half, () => fault === 'cut' && response.destroy());
    },
    () => response.destroy(),
  );
}

/**
 * Set `relay.fault` to a function of the request that gives nothing, a status to answer with, one of these words,
 * or a promise of any of that.
 *
 * - `hang`: never answer.
 * - `reset`: break the connection, and pass nothing on.
 * - `late`: break the connection, and keep the request until `relay.deliverLate()`.
 * - `race`: pass it on, and break the connection while Fedora 4 is at work.
 * - `drop`: pass it on, and lose the answer.
 * - `cut`, `stall`, `short`: send half of the body, and then break off, fall silent, or end as if that were all.
 * - `page`: send an error page in place of the body.
 */
export async function startRelay(target, createServer = http.createServer) {
  const late = [];
  const relay = { target, requests: [], fault: undefined };
  const forward = ({ method, url: path, headers }, onAnswer) => {
    const { hostname, port } = new URL(relay.target);
    return http.request({ hostname, port, method, path, headers }, onAnswer);
  };
  const server = createServer(async (request, response) => {
    relay.requests.push(`${request.method} ${request.url}`);
    request.on('error', () => {});
    const fault = await relay.fault?.(request);
    if (fault === 'hang' || request.destroyed) return;
    if (fault === 'reset') return response.destroy();
    if (typeof fault === 'number') return request.resume().on('end', () => response.writeHead(fault).end('relay'));
    if (fault === 'late') {
      late.push({ request, body: Buffer.concat(await request.toArray()) });
      return response.destroy();
    }
    const onward = forward(request, (answer) => passBack(answer, response, fault));
    if (fault === 'race') onward.on('finish', () => response.destroy());
    request.on('error', () => onward.destroy()).pipe(onward.on('error', () => response.destroy()));
  });
  /** Gives the statuses that Fedora 4 answers with. */
  async function deliverLate() {
    const statuses = [];
    for (const { request, body } of late.splice(0)) {
      const answer = await new Promise((resolve, reject) => forward(request, resolve).on('error', reject).end(body));
      await answer.toArray();
      statuses.push(answer.statusCode);
    }
    return statuses;
  }
  // An idle connection that the relay closed just as it was used again would be a fault that no test asked for.
  server.keepAliveTimeout = 600_000;
  server.requestTimeout = 0;
  const { url, close } = await listen(server);
  return Object.assign(relay, { url: url + new URL(target).pathname, close, deliverLate });
}
