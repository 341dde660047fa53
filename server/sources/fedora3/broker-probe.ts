// Finds out whether Fedora 3 publishes to the proxy's broker. If so, it tells of its own writes and the proxy must not.
import { randomUUID } from 'node:crypto';
import { stompClient } from '../../messaging/stomp.ts';
import type { Management } from './management.ts';

const PATIENCE_MS = 5000;
const TRUSTED_MS = 60_000;

export class BrokerProbe {
  readonly #url: string;
  readonly #fedora3: Management;
  #answer: Promise<boolean> | undefined;
  #askedAt = 0;

  constructor(url: string, fedora3: Management) {
    this.#url = url;
    this.#fedora3 = fedora3;
  }

  /** Only the first caller waits. In doubt it is no, since a message too many does less harm than one too few. */
  isShared(): Promise<boolean> {
    const known = this.#answer;
    if (known && Date.now() - this.#askedAt < TRUSTED_MS) return known;
    this.#askedAt = Date.now();
    const fresh = this.#probe();
    this.#answer ??= fresh;
    void fresh.then(() => {
      this.#answer = fresh;
    });
    return this.#answer;
  }

  /** Makes a read that Fedora 3 tells of, and listens for it. */
  async #probe(): Promise<boolean> {
    const dsID = `PROBE-${randomUUID()}`;
    let deadline: NodeJS.Timeout | undefined;
    const { promise, settle } = verdict();
    const client = stompClient(this.#url, {}, () => settle(false));
    client.onConnect = () => {
      client.watchForReceipt(dsID, () =>
        this.#fedora3.call('getDatastream', { pid: 'fedora-system:FedoraObject-3.0', dsID }).then(
          () => deadline?.refresh(),
          () => settle(false),
        ),
      );
      client.subscribe('/topic/fedora.apim.access', ({ body }) => body.includes(dsID) && settle(true), {
        receipt: dsID,
      });
    };
    deadline = setTimeout(settle, PATIENCE_MS, false);
    client.activate();
    return promise.finally(() => {
      clearTimeout(deadline);
      return client.deactivate({ force: true });
    });
  }
}

function verdict(): { promise: Promise<boolean>; settle: (isShared: boolean) => void } {
  let settle = (_: boolean): void => {};
  const promise = new Promise<boolean>((resolve) => {
    settle = resolve;
  });
  return { promise, settle };
}
