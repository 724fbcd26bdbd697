import type { JobLink } from '@pariter/core';
import type { Wire } from '@pariter/transfer';
import { Claim, type TeardownNews, type ToWorker } from '../../thread/protocol.js';

/** The caller's wait for one worker to tear down its `using` states. */
export class WorkerTeardown {
  readonly claim: Int32Array | undefined;
  /** Resolves once the worker is out of its last item. */
  readonly begun: Promise<void>;
  /** Rejects with the teardown's error. */
  readonly ended: Promise<void>;
  #begin!: () => void;
  #end!: (failure?: Promise<never>) => void;
  #isAsked = false;
  #isOver = false;

  constructor(
    private readonly wire: Wire,
    sharedMemory: boolean,
  ) {
    if (sharedMemory) this.claim = new Int32Array(new SharedArrayBuffer(4));
    this.begun = new Promise((resolve) => (this.#begin = resolve));
    this.ended = new Promise((resolve) => {
      this.#end = (failure) => ((this.#isOver = true), resolve(failure));
    });
    // A worker that leaves early fails before anybody waits for it.
    this.ended.catch(() => {});
  }

  ask(link: JobLink): void {
    if (this.#isAsked) return;
    this.#isAsked = true;
    // The worker may be about to make its states. If we win it never will, and may be busy for long.
    const { claim } = this;
    if (claim && Atomics.compareExchange(claim, 0, Claim.OPEN, Claim.WITHDRAWN) === Claim.OPEN)
      return this.skip();
    link.keepAlive(true);
    link.send({ kind: 'tear down' } satisfies ToWorker, []);
  }

  receive(news: TeardownNews): void {
    this.#begin();
    if (news.kind === 'torn down')
      this.#end(news.hasFailed ? this.#rethrow(news.thrown) : undefined);
  }

  /** The worker has no states, or is gone. */
  skip(): void {
    this.#begin();
    this.#end();
  }

  /** The worker is gone, so a teardown that it was asked for may be incomplete. */
  lose(error: Error): void {
    if (this.#isAsked && !this.#isOver) this.#end(Promise.reject(error));
    this.skip();
  }

  async #rethrow(thrown: unknown): Promise<never> {
    await this.wire.prepare(thrown);
    throw this.wire.decode(thrown);
  }
}
