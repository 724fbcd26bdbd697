import type { Parcel } from '@pariter/core';
import { serialise } from '../bytes.js';
import { Topic } from '../connection.js';
import { reasonOf } from '../errors.js';
import type { RunEnd, Ticket, ToCaller } from '../protocol.js';
import { RunStore } from '../run-store.js';
import { CallerThreads } from './caller-threads.js';
import { shortId, type WorkerContext } from './context.js';
import { HostedRun } from './hosted-run.js';

const SWEEP_MS = 2000;
/** A caller's threads are kept for its next run: this long, and for this many callers. */
const IDLE_MS = 30_000;
const MOST_IDLE_CALLERS = 4;
/** How long a thread may stay in an item of a run that nobody waits for. */
const PATIENCE_MS = 4000;

/** The runs that this machine takes part in, and their callers' threads. */
export class HostedRuns {
  readonly #runs = new Map<string, HostedRun>();
  readonly #callers = new Map<string, CallerThreads>();
  readonly #sweeper = setInterval(() => void this.#sweep(), SWEEP_MS);

  constructor(private readonly worker: WorkerContext) {}

  /** The run of a signed ticket, which this joins if need be. */
  join({ run: id, caller }: Ticket): HostedRun {
    const known = this.#runs.get(id);
    if (known) return known;
    const { connection, platform, name } = this.worker;
    const threads =
      this.#callers.get(caller) ?? new CallerThreads(platform.registry.services, name);
    this.#callers.set(caller, threads);
    threads.runs++;
    const listening = connection.listen<RunEnd>(
      Topic.run(id),
      ({ patienceMs }) => void this.#leave(id, patienceMs, 'it is over'),
    );
    const run = new HostedRun(caller, threads, new RunStore(connection, id), listening);
    this.#runs.set(id, run);
    this.worker.log(`Joined run ${shortId(id)} of caller ${shortId(caller)}.`);
    return run;
  }

  /** Ends a caller's threads, unless it has a run here. */
  async release(caller: string): Promise<void> {
    const threads = this.#callers.get(caller);
    if (!threads || threads.runs > 0) return;
    this.#callers.delete(caller);
    await threads.stop();
  }

  async close(): Promise<void> {
    clearInterval(this.#sweeper);
    const ids = [...this.#runs.keys()];
    await Promise.all(ids.map((id) => this.#leave(id, PATIENCE_MS, 'this worker is stopping')));
    await Promise.all([...this.#callers.keys()].map((caller) => this.release(caller)));
  }

  async #leave(id: string, patienceMs: number, why: string): Promise<void> {
    const run = this.#runs.get(id);
    if (!run) return;
    this.#runs.delete(id);
    const { threads, chunks } = run;
    const failure = await run.end(patienceMs);
    threads.runs--;
    threads.idleSince = performance.now();
    const note = failure ? ' A teardown failed.' : '';
    this.worker.log(`Left run ${shortId(id)}, since ${why}. Chunks run here: ${chunks}.${note}`);
    this.#sayLeft(id, run, failure).catch((error) =>
      this.worker.log(`Could not tell the caller of run ${shortId(id)}: ${reasonOf(error)}`),
    );
  }

  async #sayLeft(id: string, { threads, callerId }: HostedRun, thrown?: Parcel): Promise<void> {
    const { connection } = this.worker;
    try {
      const failure = thrown && serialise(threads.project.describe(thrown)).toString('base64');
      const notice: ToCaller = { kind: 'left', run: id, failure };
      await connection.publish(Topic.caller(callerId), notice);
    } finally {
      if (!this.#runs.has(id)) await connection.unlisten(Topic.run(id));
    }
  }

  /** A caller may be killed, and a notice may come while this worker is disconnected. */
  async #sweep(): Promise<void> {
    const idle = [...this.#callers].filter(([, { runs }]) => runs === 0);
    idle.sort(([, a], [, b]) => b.idleSince - a.idleSince);
    idle.forEach(([id, { idleSince }], rank) => {
      if (rank >= MOST_IDLE_CALLERS || performance.now() - idleSince > IDLE_MS)
        void this.release(id);
    });
    if (this.worker.connection.problem !== undefined) return;
    for (const [id, { store }] of [...this.#runs]) {
      const exists = await store.exists().catch(() => true);
      if (!exists) void this.#leave(id, PATIENCE_MS, 'Redis has it no more');
    }
  }
}
