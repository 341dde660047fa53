import http from 'node:http';

export const ADMIN = 'fedoraAdmin:fedoraAdmin';

/** Sends exactly what it is given, which fetch does not. */
export function send(method, url, { body, type, headers = {}, user = null } = {}) {
  const all = {
    // Fedora 6 tells of no change by a client that has no name.
    ...(url.toString().includes('/fcrepo/rest') && { 'user-agent': 'native test' }),
    ...(type && { 'content-type': type }),
    ...(user && { authorization: `Basic ${btoa(user)}` }),
    ...headers,
  };
  return new Promise((resolve, reject) => {
    const request = http.request(url, { method, headers: all, agent: false }, (response) => {
      response.toArray().then((chunks) => {
        const bytes = Buffer.concat(chunks);
        resolve({ status: response.statusCode, headers: response.headers, bytes, text: bytes.toString() });
      }, reject);
    });
    request.on('error', reject).end(body);
  });
}

/** Like `send`, and fails the test unless the answer is a success. */
export async function must(method, url, options) {
  const response = await send(method, url, options);
  if (response.status >= 300) throw new Error(`${method} ${url} answered ${response.status}: ${response.text}`);
  return response;
}

/** The text of each element with that name. */
export const valuesOf = (text, name) =>
  [...text.matchAll(new RegExp(`<${name}>([^<]*)</`, 'g'))].map((match) => match[1]);

/** Serves on loopback until it is closed. */
export async function listen(server) {
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  const close = () => {
    server.closeAllConnections?.();
    return new Promise((resolve) => server.close(resolve));
  };
  return { port: server.address().port, url: `http://127.0.0.1:${server.address().port}`, close };
}
