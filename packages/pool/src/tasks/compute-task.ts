import type { Capture } from '@pariter/transfer';
import type { Ledger } from '../owner/ledger.js';
import type { TaskArgument } from '../protocol.js';
import type { Scope } from '../types.js';
import type { List, Listed } from './list.js';
import { Pending } from './pending.js';

/** What a task is to do. */
export interface Assignment {
  readonly capture: Capture;
  readonly argument: TaskArgument;
  /** The index of the only worker that may run it. */
  readonly pinned?: number | undefined;
  readonly signal?: AbortSignal | undefined;
  /** Where the tasks that it spawns go. */
  readonly nursery?: Nursery | undefined;
}

/** Takes the tasks that one task of a scope spawns. */
export interface Nursery {
  /** The task's argument, if it runs on the calling thread. */
  local(): Scope;
  /** A closure that the task packed on its worker. */
  adopt(closure: unknown): void;
}

/** Somewhere to run tasks. */
export interface Venue {
  /** How many tasks have not started. */
  readonly queued: number;
  submit(task: ComputeTask): void;
  /** The task is settled. If it is waiting or running, it must stop. */
  withdraw(task: ComputeTask): void;
}

/** A closure on its way to a worker, or running there. */
export class ComputeTask extends Pending<unknown> implements Listed<ComputeTask> {
  list: List<ComputeTask> | undefined;
  previous: ComputeTask | undefined;
  next: ComputeTask | undefined;
  /** Its id on the worker that it was last offered to. */
  id = 0;
  /** How many workers died for no known reason while it waited on them. */
  mishaps = 0;
  /** How often it was taken back from a worker that was slow to start it. */
  moves = 0;
  readonly assignment: Assignment;
  readonly #venue: Venue;

  constructor(assignment: Assignment, ledger: Ledger, venue: Venue) {
    super(ledger, 'compute', assignment.signal);
    this.assignment = assignment;
    this.#venue = venue;
  }

  start(): void {
    const { ready } = this.assignment.capture;
    if (ready === undefined) return this.#venue.submit(this);
    ready.then(
      () => this.settled || this.#venue.submit(this),
      (error: unknown) => this.fail(error),
    );
  }

  /** Settles with what the worker sent. */
  receive(ok: boolean, data: unknown): void {
    const { wire } = this.assignment.capture;
    try {
      const loading = wire.prepare(data);
      if (loading === undefined) return this.#conclude(ok, wire.decode(data));
      loading.then(() => this.#conclude(ok, wire.decode(data))).catch((error) => this.fail(error));
    } catch (error) {
      this.fail(error);
    }
  }

  protected release(): void {
    this.#venue.withdraw(this);
    this.ledger.remove(this);
  }

  #conclude(ok: boolean, value: unknown): void {
    if (ok) this.complete(value);
    else this.fail(value);
  }
}
