import type { ChunkEvents } from '@pariter/core';
import { deserialise, tooLarge } from '../bytes.js';
import { ClusterError } from '../errors.js';
import { resultPurpose, ticketPurpose, type Outcome, type Ticket } from '../protocol.js';
import type { RunStore } from '../run-store.js';
import { hashOf } from '../signer.js';
import type { CallerContext } from './context.js';
import type { AddedJob } from './jobs.js';

/** A job that waits for longer is dropped by its worker, and added anew. Clocks may differ by less. */
const TICKET_MS = 15 * 60_000;
/** How often in a row a job may vanish soon after it was added. */
const MOST_VANISHED = 5;
const SOON_MS = 60_000;

/** A chunk from its submission until its one result. It keeps its bytes, since Redis may lose them. */
export class QueuedChunk {
  job: AddedJob | undefined;
  /** Whether it has had its event, or wants none. */
  isOver = false;
  readonly #ticket: Omit<Ticket, 'expires'>;
  #adds = 0;
  #addedAt = 0;
  #vanished = 0;

  constructor(
    private readonly caller: CallerContext,
    private readonly store: RunStore,
    names: Pick<Ticket, 'run' | 'chunk' | 'setUps' | 'shared'>,
    private readonly input: Buffer,
    readonly events: ChunkEvents,
  ) {
    this.#ticket = { ...names, caller: caller.id, input: hashOf(input) };
  }

  /** Whether its job is old enough for a look at it to be worth the commands. */
  isOlderThan(ms: number): boolean {
    return performance.now() - this.#addedAt > ms;
  }

  async add(): Promise<void> {
    const { run, chunk } = this.#ticket;
    const { connection, jobs } = this.caller;
    const ticket: Ticket = { ...this.#ticket, expires: Date.now() + TICKET_MS };
    const id = `${run}-${chunk}-${this.#adds++}`;
    this.job = {
      id,
      ticket: connection.signer.signJson(ticketPurpose(connection.jobQueue), ticket),
    };
    this.#addedAt = performance.now();
    await Promise.all([this.store.putInput(chunk, this.input), jobs.add(this.job)]);
  }

  /** Takes its result, if a worker has stored one. */
  async collect(): Promise<void> {
    const { run, chunk } = this.#ticket;
    const signed = await this.store.getResult(chunk);
    if (!signed || this.isOver) return;
    const bytes = this.caller.connection.signer.verify(resultPurpose(run, chunk), signed);
    if (!bytes) return void (await this.store.dropResult(chunk));
    this.isOver = true;
    this.#report(deserialise<Outcome>(bytes), bytes.length);
    await this.store.dropChunk(chunk);
  }

  /** Whether it must be added again: its job is gone or altered, and has left no result. */
  async hasVanished(): Promise<boolean> {
    const { jobs } = this.caller;
    if (await jobs.isUnderWay(this.job!)) return false;
    // A worker stores the result before it ends the job, so this order misses none.
    await this.collect();
    if (this.isOver) return false;
    await jobs.remove(this.job!);
    this.#vanished = this.isOlderThan(SOON_MS) ? 0 : this.#vanished + 1;
    if (this.#vanished < MOST_VANISHED) return true;
    throw new ClusterError(
      `The job for ${this.events.label} vanished ${MOST_VANISHED} times without a result. The workers' logs say if they dropped it. Check that Redis evicts no keys, that nothing else writes to them, and that the machines' clocks agree.`,
    );
  }

  async withdraw(): Promise<void> {
    this.isOver = true;
    await Promise.all([
      this.store.dropChunk(this.#ticket.chunk),
      this.caller.jobs.remove(this.job!),
    ]);
  }

  #report(outcome: Outcome, bytes: number): void {
    const { events } = this;
    switch (outcome.kind) {
      case 'answered':
        return events.answered(this.caller.project.locate(outcome.message), bytes);
      case 'too large':
        return events.tooLarge(tooLarge(`The results of ${events.label}`, outcome.bytes));
      case 'failed':
        return events.failed(new ClusterError(outcome.reason));
      case 'lost': {
        const last = outcome.reason ? ` The last known cause: ${outcome.reason}` : '';
        const message = `Workers were lost ${outcome.times} times while running ${events.label}, so that chunk is not tried again.${last}`;
        return events.failed(new ClusterError(message));
      }
    }
  }
}
