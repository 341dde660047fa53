import { vi } from 'vitest';
import { stompClient } from '../../server/messaging/stomp.ts';

/** Collects what both of Fedora 3's topics carry about one PID namespace, since test files share the broker. */
export async function listenForMessages(url, namespace) {
  const [client, frames] = [stompClient(url, {}, () => {}), []];
  await new Promise((resolve) => {
    client.onConnect = () => {
      client.watchForReceipt('subscribed', resolve);
      const keep = ({ headers, body }) => {
        // Fedora 3's broker speaks STOMP 1.1, whose escapes the library leaves in.
        const pid = headers.pid?.replace('\\c', ':');
        if (pid?.startsWith(`${namespace}:`)) frames.push({ headers: { ...headers, pid }, body });
      };
      client.subscribe('/topic/fedora.apim.*', keep, { receipt: 'subscribed' });
    };
    client.activate();
  });
  return {
    frames,
    /** Waits for so many frames, and gives all that have come. */
    async take(count) {
      await vi.waitUntil(() => frames.length >= count, { timeout: 30_000 });
      return frames.splice(0);
    },
    close: () => client.deactivate(),
  };
}
