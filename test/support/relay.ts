// Stands between the proxy and the real Fedora 4, and misbehaves on request.
import http from 'node:http';
import { listen } from './http.ts';

/**
 * Set `relay.fault` to a function of the request that gives nothing, a status to answer with,
 * 'hang', 'drop' (pass it on and lose the answer), 'cut' (break off the body), or a promise of one of these.
 */
export async function startRelay(target, createServer = http.createServer) {
  const { hostname, port, pathname } = new URL(target);
  const relay = { requests: [], fault: undefined };
  const server = createServer(async (request, response) => {
    relay.requests.push(`${request.method} ${request.url}`);
    const fault = await relay.fault?.(request);
    if (fault === 'hang') return;
    if (typeof fault === 'number') return request.resume().on('end', () => response.writeHead(fault).end('relay'));
    const { method, url: path, headers } = request;
    const onward = http.request({ hostname, port, method, path, headers }, async (answer) => {
      if (fault === 'drop') return answer.resume().on('end', () => response.destroy());
      response.writeHead(answer.statusCode, answer.headers);
      if (fault !== 'cut') return answer.pipe(response);
      const body = Buffer.concat(await answer.toArray());
      response.write(body.subarray(0, body.length >> 1), () => response.destroy());
    });
    request.on('error', () => onward.destroy()).pipe(onward.on('error', () => response.destroy()));
  });
  const { url, close } = await listen(server);
  return Object.assign(relay, { url: url + pathname, close });
}
