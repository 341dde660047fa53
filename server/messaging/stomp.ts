// A STOMP client over TCP or TLS that reconnects by itself. The library expects a WebSocket, so it gets a likeness.
import { connect as connectTcp } from 'node:net';
import { connect as connectTls } from 'node:tls';
import { Client, type IStompSocket, StompSocketState } from '@stomp/stompjs';
import { messageOf } from '../../translators/model/errors.ts';
import { bareHost } from '../common/urls.ts';

const PORT = 61613;
const HEARTBEAT_MS = 5000;
/** The library beats just as often as it promised, and ActiveMQ drops a client whose beat is late at all. */
const SPARE_BEAT_MS = 1000;

/** Without the login, so that it may be logged. */
export const brokerName = (url: string): string => `${new URL(url).protocol}//${new URL(url).host}`;

function openSocket({ protocol, hostname, port }: URL, onError: (error: Error) => void): IStompSocket {
  const address = { host: bareHost(hostname), port: Number(port || PORT) };
  const secure = protocol !== 'stomp:';
  const tcp = secure ? connectTls(address) : connectTcp(address);
  const socket = {
    url: `${protocol}//${hostname}`,
    readyState: StompSocketState.CONNECTING,
    send(data: string | ArrayBuffer) {
      // One write has dozens of events, and their acknowledgements can leave together.
      if (!tcp.writableCorked) {
        tcp.cork();
        setImmediate(() => tcp.uncork());
      }
      tcp.write(typeof data === 'string' ? data : Buffer.from(data));
    },
    close: () => (tcp.connecting ? tcp.destroy() : tcp.destroySoon()),
  } as unknown as IStompSocket & { readyState: number };
  tcp.setNoDelay().on('error', onError);
  tcp.once(secure ? 'secureConnect' : 'connect', () => {
    socket.readyState = StompSocketState.OPEN;
    socket.onopen?.({});
  });
  tcp.once('data', () => {
    const beating = setInterval(() => tcp.writable && tcp.write('\n'), SPARE_BEAT_MS).unref();
    tcp.once('close', () => clearInterval(beating));
  });
  tcp.on('data', (chunk: Buffer) => socket.onmessage?.({ data: new Uint8Array(chunk).buffer }));
  tcp.on('close', () => {
    socket.readyState = StompSocketState.CLOSED;
    socket.onclose?.({ code: 1000, reason: '', wasClean: true });
  });
  return socket;
}

/** A login may be in the URL. `onTrouble` hears why a connection failed. */
export function stompClient(url: string, headers: Record<string, string>, onTrouble: (reason: string) => void): Client {
  const parsed = new URL(url);
  const login: Record<string, string> = parsed.username
    ? { login: decodeURIComponent(parsed.username), passcode: decodeURIComponent(parsed.password) }
    : {};
  return new Client({
    webSocketFactory: () => openSocket(parsed, (error) => onTrouble(messageOf(error))),
    connectHeaders: { host: parsed.hostname, ...login, ...headers },
    reconnectDelay: 500,
    connectionTimeout: 5000,
    heartbeatIncoming: HEARTBEAT_MS,
    heartbeatOutgoing: HEARTBEAT_MS,
    discardWebsocketOnCommFailure: true,
    onStompError: (frame) => onTrouble(frame.headers.message ?? 'the broker sent an error'),
  });
}
