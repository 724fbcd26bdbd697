import type { Parcel } from '@pariter/core';
import { deserialise } from '../bytes.js';
import { Topic } from '../connection.js';
import type { Message, RunEnd } from '../protocol.js';
import type { CallerContext } from './context.js';

/** How long a thread may stay in an unwanted item, as in a pool. */
const PATIENCE_MS = 1000;
const TEARDOWN_PATIENCE_MS = 4000;
/** What the caller waits beyond that: for the answers, or also for the teardowns. */
const ANSWER_MS = 1000;
const TEARDOWN_MS = 60_000;

/** The caller's wait for the workers that took part in a run to leave it. */
export class RunEnding {
  readonly whenOver: Promise<void>;
  readonly #patienceMs: number;
  #expected: number | undefined;
  #answers = 0;
  #failure: string | undefined;
  #finish!: () => void;

  constructor(
    private readonly caller: CallerContext,
    private readonly run: string,
    hasTeardown: boolean,
  ) {
    this.#patienceMs = hasTeardown ? TEARDOWN_PATIENCE_MS : PATIENCE_MS;
    this.whenOver = new Promise((resolve) => {
      const limitMs = this.#patienceMs + (hasTeardown ? TEARDOWN_MS : ANSWER_MS);
      const timer = setTimeout(resolve, limitMs).unref();
      this.#finish = () => (clearTimeout(timer), resolve());
    });
  }

  /** The first thing that a teardown threw. */
  get failure(): Parcel | undefined {
    if (this.#failure === undefined) return undefined;
    return this.caller.project.locate(deserialise<Message>(Buffer.from(this.#failure, 'base64')));
  }

  /** A worker listens to a run before it reads any of it, so all that took part are counted. */
  async announce(): Promise<void> {
    const notice: RunEnd = { run: this.run, patienceMs: this.#patienceMs };
    this.#expected = await this.caller.connection.publish(Topic.run(this.run), notice);
    if (this.#answers >= this.#expected) this.#finish();
  }

  addAnswer(failure: string | undefined): void {
    this.#failure ??= failure;
    if (++this.#answers >= (this.#expected ?? Infinity)) this.#finish();
  }

  /** A worker that was killed never answers. */
  async check(): Promise<void> {
    if (this.#expected === undefined) return;
    if ((await this.caller.connection.countListeners(Topic.run(this.run))) === 0) this.#finish();
  }

  giveUp(): void {
    this.#finish();
  }
}
