import { Topic } from '../connection.js';
import { ClusterError } from '../errors.js';
import type { ToCaller, ToWorkers } from '../protocol.js';
import type { CallerContext } from './context.js';
import { RunQueue } from './run-queue.js';

const ROUND_MS = 500;
/** A run that has met only workers which it cannot use waits this long for a better one. */
const OBSTACLE_MS = 2500;

/** For how long a run has had no answer from Redis, or no worker. */
interface Waits {
  redisMs: number;
  workerMs: number;
  hadWorkers: boolean;
}

/**
 * Routes the workers' notices to a cluster's runs, and fails those that wait in vain. It counts time
 * in rounds, so that a caller whose own event loop was blocked blames nobody else.
 */
export class Supervisor {
  readonly #runs = new Map<string, { run: RunQueue; waits: Waits }>();
  readonly #warned = new Set<string>();
  readonly #timer = setInterval(() => this.#nextRound(), ROUND_MS);
  /** Whether Redis has yet to confirm a roll call. */
  #isCalling = false;
  #onAnswer: (() => void) | undefined;
  #onIdle: (() => void) | undefined;

  constructor(
    private readonly caller: CallerContext,
    private readonly queue: string,
    private readonly timeoutMs: number,
  ) {}

  /** Resolves once the workers that are there have answered, or after one round. */
  async start(): Promise<void> {
    const { connection, roster, id } = this.caller;
    let answers = 0;
    const count = (): void => (answers++, this.#onAnswer?.());
    await connection.listen<ToCaller>(
      Topic.caller(id),
      (notice) => {
        if (notice.kind !== 'present') return this.#runs.get(notice.run)?.run.receive(notice);
        roster.add(notice);
        count();
      },
      () => (roster.addUnsigned(), count()),
    );
    const expected = await this.#callRoll();
    await new Promise<void>((resolve) => {
      const timer = setTimeout(resolve, ROUND_MS);
      this.#onAnswer = () => answers >= expected && (clearTimeout(timer), resolve());
      this.#onAnswer();
    });
    this.#onAnswer = undefined;
    this.#updateKeepAlive();
  }

  openRun(fail: (error: Error) => void): RunQueue {
    const listener = {
      keepAliveChanged: () => this.#updateKeepAlive(),
      ended: ({ id }: RunQueue) => {
        this.#runs.delete(id);
        this.#updateKeepAlive();
        if (this.#runs.size === 0) this.#onIdle?.();
      },
    };
    const run = new RunQueue(this.caller, listener, fail);
    this.#runs.set(run.id, { run, waits: { redisMs: 0, workerMs: 0, hadWorkers: false } });
    this.#updateKeepAlive();
    return run;
  }

  /** Waits for the runs to clean up, and tells the workers that they can let this caller's threads go. */
  async stop(): Promise<void> {
    const { connection, id } = this.caller;
    if (this.#runs.size > 0) await new Promise<void>((resolve) => (this.#onIdle = resolve));
    clearInterval(this.#timer);
    const notice: ToWorkers = { kind: 'leaving', caller: id };
    await new Promise<void>((resolve) => {
      const timer = setTimeout(resolve, ROUND_MS);
      const done = (): void => (clearTimeout(timer), resolve());
      connection.publish(Topic.workers, notice).then(done, done);
    });
  }

  #updateKeepAlive(): void {
    const isNeeded = [...this.#runs.values()].some(({ run }) => run.needsProcess);
    this.#timer[isNeeded ? 'ref' : 'unref']();
  }

  async #callRoll(): Promise<number> {
    const { connection, roster, id } = this.caller;
    const notice: ToWorkers = { kind: 'roll call', caller: id, round: roster.nextRound() };
    this.#isCalling = true;
    const listeners = await connection.publish(Topic.workers, notice);
    this.#isCalling = false;
    return listeners;
  }

  #nextRound(): void {
    const isReachable = !this.#isCalling;
    if (isReachable) this.#callRoll().catch(() => (this.#isCalling = false));
    for (const { run, waits } of this.#runs.values()) {
      waits.redisMs = isReachable ? 0 : waits.redisMs + ROUND_MS;
      if (isReachable) run.check();
      if (isReachable) this.#checkWorkers(run, waits);
      else if (waits.redisMs >= this.timeoutMs && run.needsProcess)
        run.abandon(this.#unreachable());
    }
  }

  #checkWorkers(run: RunQueue, waits: Waits): void {
    const { threads, obstacle } = this.caller.roster;
    waits.hadWorkers ||= threads > 0;
    waits.workerMs = threads > 0 || !run.isWaiting ? 0 : waits.workerMs + ROUND_MS;
    if (obstacle && threads > 0) this.#warn(obstacle);
    const limitMs = Math.min(
      this.timeoutMs,
      obstacle && !waits.hadWorkers ? OBSTACLE_MS : Infinity,
    );
    if (waits.workerMs < limitMs) return;
    if (obstacle) return run.fail(new ClusterError(obstacle));
    void run
      .startedChunks()
      .catch(() => [])
      .then((labels) => run.fail(this.#noWorker(labels)));
  }

  #warn(message: string): void {
    if (!this.#warned.has(message))
      process.emitWarning(message, 'PariterWarning', 'PARITER_CLUSTER');
    this.#warned.add(message);
  }

  #unreachable(): ClusterError {
    const { address, problem = 'it does not answer' } = this.caller.connection;
    return new ClusterError(
      `Redis at ${address} has been unreachable for ${this.#timeout}: ${problem}`,
    );
  }

  #noWorker(started: readonly string[]): ClusterError {
    const lost =
      started.length > 0 ? ` Workers were lost while running ${started.join(', and ')}.` : '';
    return new ClusterError(
      `No worker has served the queue "${this.queue}" of Redis at ${this.caller.connection.address} for ${this.#timeout}.${lost} Start one with: npx pariter-worker --redis URL --queue ${this.queue}`,
    );
  }

  get #timeout(): string {
    return `${this.timeoutMs / 1000} s`;
  }
}
