// A broker takes a subscription to any topic, even one that the store does not publish to. So the subscription is trusted
// only while events are seen to arrive, and when none do, the proxy causes one.

export interface HeartbeatParts {
  /** Makes a change that the store tells of. A read-only proxy has none, and can only wait for the events of others. */
  readonly causeEvent?: () => Promise<void>;
  readonly intervalMs: number;
  /** Is told when events are first heard, and each time that this changes. */
  readonly onChange: (isHeard: boolean) => void;
}

/** How long the broker may be silent after a change. */
export const EVENT_PATIENCE_MS = 4000;
const TICK_MS = 100;

export class Heartbeat {
  readonly #parts: HeartbeatParts;
  #timer: NodeJS.Timeout | undefined;
  #subscribedAt = 0;
  #heardAt = 0;
  #anyMessageAt = 0;
  #triedAt = 0;
  #causing: Promise<void> | undefined;
  /** When a change was made whose event has not come yet. */
  #awaitedSince: number | undefined;
  #heardSince: number | undefined;
  #isUnheard = false;

  constructor(parts: HeartbeatParts) {
    this.#parts = parts;
  }

  /** Whether a change was made and its event never came. */
  get isUnheard(): boolean {
    return this.#isUnheard;
  }

  /** Whether it is known by now if events arrive, as far as that can be found out. */
  get hasVerdict(): boolean {
    return !this.#parts.causeEvent || this.#isUnheard || this.#heardSince !== undefined;
  }

  /** Since when events have arrived without a gap, if they still do. */
  heardSince(): number | undefined {
    return Date.now() - this.#heardAt < this.#parts.intervalMs + EVENT_PATIENCE_MS ? this.#heardSince : undefined;
  }

  start(): void {
    [this.#subscribedAt, this.#heardAt, this.#triedAt] = [Date.now(), 0, 0];
    this.#timer ??= setInterval(() => this.#tick(), TICK_MS).unref();
    this.#tick();
  }

  async stop(): Promise<void> {
    clearInterval(this.#timer);
    [this.#timer, this.#heardSince, this.#awaitedSince] = [undefined, undefined, undefined];
    await this.#causing;
  }

  /** `isProof` is for an event that can only have come from our store. */
  note(isProof: boolean): void {
    this.#anyMessageAt = Date.now();
    if (!isProof) return;
    [this.#heardAt, this.#awaitedSince] = [Date.now(), undefined];
    if (this.#heardSince !== undefined) return;
    this.#heardSince = this.#isUnheard ? Date.now() : this.#subscribedAt;
    this.#isUnheard = false;
    this.#parts.onChange(true);
  }

  #tick(): void {
    const [{ causeEvent, intervalMs, onChange }, now] = [this.#parts, Date.now()];
    if (this.#awaitedSince !== undefined) {
      // The event may be behind a backlog, but that of a busy stranger never ends.
      const quietSince = Math.min(Math.max(this.#awaitedSince, this.#anyMessageAt), this.#awaitedSince + intervalMs);
      if (now - quietSince < EVENT_PATIENCE_MS) return;
      [this.#awaitedSince, this.#heardSince] = [undefined, undefined];
      if (!this.#isUnheard) onChange(false);
      this.#isUnheard = true;
    }
    const pause = this.hasVerdict ? intervalMs : EVENT_PATIENCE_MS;
    if (!causeEvent || this.#causing || now - this.#heardAt < intervalMs || now - this.#triedAt < pause) return;
    this.#triedAt = now;
    // If the store is down, trust runs out by itself.
    this.#causing = causeEvent()
      .then(() => {
        if (this.#timer && this.#heardAt < now) this.#awaitedSince = Date.now();
      })
      .catch(() => {})
      .finally(() => {
        this.#causing = undefined;
      });
  }
}
