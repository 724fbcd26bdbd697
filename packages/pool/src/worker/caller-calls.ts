import type { Packet, Wire } from '@pariter/transfer';
import { transfer as moving, type Remote } from 'comlink';
import type { CallerControl } from '../protocol.js';

/** How many of one job's or task's calls may be with the calling thread at once. */
const MOST_SENT = 64;
/** Code that never yields is slowed down once this many wait, so that they cannot fill the heap. */
const MOST_WAITING = 1024;
const SLOW_DOWN_MS = 1;
/** Without shared memory such code hears of no answer, and may send one more call this often. */
const UNHEARD_MS = 10;

interface Call {
  readonly fn: string;
  readonly args: Packet;
  readonly wire: Wire;
  resolve(value: unknown): void;
  reject(error: unknown): void;
  /** Rejects it, but not as an unhandled rejection. */
  drop(): void;
}

/** The calls of `onCaller` functions by one job or task. They are sent in order, a few at a time. */
export class CallerCalls {
  /** Present while calls wait to be sent. It resolves once none does. */
  backlog: Promise<void> | undefined;
  #endBacklog: (() => void) | undefined;
  #waiting: Call[] = [];
  #next = 0;
  readonly #sent = new Set<Call>();
  #sentCount = 0;
  #sentAt = 0;
  /** The caller counts its answers here too, for code that is too busy to receive them. */
  readonly #sharedAnswers: Int32Array | undefined;

  constructor(
    private readonly id: number,
    private readonly remote: Remote<CallerControl>['call'],
    sharedMemory: boolean,
    private readonly onBacklog: (backlog: Promise<void>) => void,
  ) {
    if (sharedMemory) this.#sharedAnswers = new Int32Array(new SharedArrayBuffer(4));
  }

  call(fn: string, given: unknown[], wire: Wire): Promise<unknown> {
    const answer = new Promise((resolve, reject) => {
      const args = wire.encode(given, { place: 'the arguments of an onCaller function' });
      const drop = (): void => {
        answer.catch(() => {});
        reject(
          new DOMException(
            'The run or task that called this onCaller function is over.',
            'AbortError',
          ),
        );
      };
      this.#waiting.push({ fn, args, wire, resolve, reject, drop });
    });
    const shared = this.#sharedAnswers;
    if (shared && this.#waiting.length - this.#next > MOST_WAITING) {
      Atomics.wait(shared, 0, (this.#sentCount - MOST_SENT) | 0, SLOW_DOWN_MS);
    }
    this.#send(!shared && performance.now() - this.#sentAt > UNHEARD_MS ? 1 : 0);
    return answer;
  }

  /** Gives up the calls that have no answer yet. */
  cancel(): void {
    for (const call of [...this.#sent, ...this.#waiting.splice(this.#next)]) call.drop();
    this.#sent.clear();
    this.#send(0);
  }

  /** Sends what there is room for, and `extra` calls in any case. */
  #send(extra: number): void {
    const shared = this.#sharedAnswers;
    const unanswered = shared ? (this.#sentCount - Atomics.load(shared, 0)) | 0 : Infinity;
    let room = Math.max(MOST_SENT - Math.min(unanswered, this.#sent.size), extra);
    for (let call; room-- > 0 && (call = this.#waiting[this.#next]); this.#next++) {
      this.#exchange(call).catch(call.reject);
    }
    if (this.#next * 2 >= this.#waiting.length) {
      [this.#waiting, this.#next] = [this.#waiting.slice(this.#next), 0];
    }
    if (this.#waiting.length === 0) {
      this.#endBacklog?.();
      this.backlog = this.#endBacklog = undefined;
    } else if (!this.backlog) {
      this.onBacklog((this.backlog = new Promise((resolve) => (this.#endBacklog = resolve))));
    }
  }

  async #exchange(call: Call): Promise<void> {
    const { fn, args, wire } = call;
    const answers = this.#sentAt === 0 ? this.#sharedAnswers : undefined;
    this.#sent.add(call);
    this.#sentCount = (this.#sentCount + 1) | 0;
    this.#sentAt = performance.now();
    let answer;
    try {
      answer = await this.remote(
        moving({ id: this.id, fn, args: args.data, answers }, args.transfer),
      );
    } finally {
      this.#sent.delete(call);
      this.#send(0);
    }
    if (!answer) {
      // The caller serves this work no more.
      call.drop();
      return this.cancel();
    }
    await wire.prepare(answer.body);
    call[answer.ok ? 'resolve' : 'reject'](wire.decode(answer.body));
  }
}
