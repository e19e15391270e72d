import { pause, WakeSignal } from '#base';
import { anyAvailable, type Bus } from '#bus';

/** Other senders do not notify, and no notification passes a pooler. */
const POLL_MS = 500;
/** Hundreds of processes may be idle for hours, and their polls are all that they cost the database. */
const SLOWEST_POLL_MS = 2000;
/** Between those bounds, a process polls this often in the time that it has been idle. */
const POLLS_IN_A_WAIT = 10;
/** For each time in a row that it was woken for nothing, a process lets others go first by up to this. */
const YIELD_MS = 100;
const MOST_VAIN_WAKES = 3;
/** PostgreSQL wakes every listener for every notification, whichever queue it is about. */
const MOST_HEARD = 1000;
const DEAF_MS = 30_000;

/**
 * How a process with no work waits for some. It always polls, and notifications only shorten the wait.
 * One that they keep waking for nothing stops listening for a while, so that of a large crew only those
 * who are needed still listen.
 */
export class IdleWait {
  private readonly sent = new WakeSignal();
  private unlisten: (() => void) | null = null;
  private deafUntil = 0;
  private woken = false;
  private vainWakes = 0;
  private heard = 0;
  private idleSince: number | null = null;

  constructor(
    private readonly bus: Bus,
    private readonly queue: string,
  ) {}

  /**
   * Call it before a claim, and call what it returns if that got nothing. That resolves when a claim is
   * worth trying again, when `stillIdle` says false, or when the signal aborts.
   */
  prepare(): (signal: AbortSignal, stillIdle: () => Promise<boolean>) => Promise<void> {
    let sleep = this.listen();
    return async (signal, stillIdle) => {
      while (await stillIdle()) {
        this.idleSince ??= performance.now();
        const pace = (performance.now() - this.idleSince) / POLLS_IN_A_WAIT;
        const pollMs = Math.min(Math.max(pace, POLL_MS), SLOWEST_POLL_MS);
        // Uneven, so that processes that started together do not poll together.
        await sleep(pollMs * (1 - Math.random() / 10), signal);
        if (this.woken) {
          if (this.vainWakes > 0) await pause(Math.random() * this.vainWakes * YIELD_MS, signal);
          this.vainWakes = Math.min(this.vainWakes + 1, MOST_VAIN_WAKES);
        }
        if (signal.aborted) return;
        sleep = this.listen();
        if (await anyAvailable(this.bus, this.queue)) return;
        if (this.vainWakes >= MOST_VAIN_WAKES || this.heard >= MOST_HEARD) this.stopListening();
      }
    };
  }

  foundWork(): void {
    this.vainWakes = this.heard = this.deafUntil = 0;
    this.idleSince = null;
  }

  close(): void {
    this.unlisten?.();
    this.unlisten = null;
  }

  private stopListening(): void {
    this.close();
    this.deafUntil = performance.now() + DEAF_MS * (0.5 + Math.random());
    this.vainWakes = Math.min(this.vainWakes, MOST_VAIN_WAKES - 1);
    this.heard = 0;
  }

  private listen(): ReturnType<WakeSignal['listen']> {
    this.woken = false;
    if (performance.now() >= this.deafUntil) {
      this.unlisten ??= this.bus.db.listen((queue) => {
        this.heard++;
        if (queue !== this.queue) return;
        this.woken = true;
        this.sent.wake();
      });
    }
    return this.sent.listen();
  }
}
