// Stands between the proxy and the real broker, which it can make unreachable.
import net from 'node:net';
import { listen } from '../support/http.ts';

export async function startBrokerRelay(target) {
  const { hostname: host, port } = new URL(target);
  const sockets = new Set();
  let isDown = false;
  const server = net.createServer((near) => {
    if (isDown) return near.destroy();
    const far = net.connect({ host, port });
    for (const [from, to] of [
      [near, far],
      [far, near],
    ]) {
      sockets.add(from);
      from.on('error', () => {}).pipe(to);
      from.on('close', () => sockets.delete(from) && to.destroy());
    }
  });
  const listening = await listen(server);
  const down = () => {
    isDown = true;
    for (const socket of sockets) socket.destroy();
  };
  return {
    url: `stomp://127.0.0.1:${listening.port}`,
    down,
    up() {
      isDown = false;
    },
    /** The connections that are open stay so, and carry nothing more. */
    fallSilent() {
      for (const socket of sockets) socket.unpipe().resume();
    },
    close() {
      down();
      return listening.close();
    },
  };
}
