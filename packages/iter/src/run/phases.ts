import { Segment } from '../compile/segment.js';
import type { BoundCallback } from '../flow/callback.js';
import type { Flow, StreamHost } from '../flow/flow.js';
import { endByThrow, type End, type Stream } from '../flow/stream.js';
import { toArray } from '../sinks/collect.js';
import type { PhaseRole, RunContext } from './context.js';
import type { Backend } from './dispatch/backend.js';
import { openInput, type Input } from './input.js';
import type { Output } from './output.js';
import { Phase } from './phase.js';
import { StreamOutput } from './stream-output.js';

/** The phases of one run. Most runs have one; a streamed source opens those that feed it. */
export class Phases implements StreamHost {
  /** The first failure of a source to close. */
  closeFailure: End | undefined;

  /** Downstream first, so that a reader that has had enough stops its feeder at once. */
  readonly #phases: Phase[] = [];
  #nextId = 0;
  #firstSource: Phase | undefined;
  /** How many sources are still closing. */
  #closing = 0;
  #isClosed = false;
  #hasOpened = false;
  #hasCaller = false;

  /** `last` is the segment that ends in the terminal. */
  constructor(
    readonly run: RunContext,
    private readonly backend: Backend,
    private readonly last: Segment,
  ) {}

  get threads(): number {
    return this.run.threads;
  }

  get sharedMemory(): boolean {
    return this.run.provider.sharedMemory;
  }

  get callerWorks(): boolean {
    return this.run.callerWorks;
  }

  get isRemote(): boolean {
    return this.run.provider.openQueue !== undefined;
  }

  /** Whether any thread may still be running a callback. */
  get isAtWork(): boolean {
    return this.#phases.length > 0;
  }

  /** Whether no thread is at work, and every source has closed. */
  get isSettled(): boolean {
    return this.#phases.length + this.#closing === 0;
  }

  /** Whether a worker that depends on the caller has sent a message that has not arrived. */
  get hasUnreadReport(): boolean {
    return this.#phases.some((phase) => phase.dispatcher?.hasUnreadReport);
  }

  /** Whether offloaded work has come back to a caller that is not yet able to run it. */
  get awaitsCaller(): boolean {
    return !this.#hasCaller && this.run.fallback.reason !== undefined;
  }

  /** Has the calling thread run chunks, of every phase from now on. */
  addCaller(): void {
    this.#hasCaller = true;
    for (const phase of this.#phases) phase.addCaller();
  }

  /** Reads the workers' messages, and has each phase do a little. False if there was nothing to do. */
  advance(): boolean {
    this.#hasOpened = false;
    let hasMoved = this.backend.receive();
    for (let index = 0, phase; (phase = this.#phases[index]); index++) {
      hasMoved = phase.advance() || hasMoved;
      // A callback may have aborted the run, which has then ended the phase.
      if (!phase.tracker.isSettled || this.#phases[index] !== phase) continue;
      this.#phases.splice(index--, 1);
      phase.end(this.#phases.length === 0 && !this.last.sink.combine);
    }
    return hasMoved || this.#hasOpened;
  }

  /** Lets the process exit if all that the run waits for is a reader, who may never go on. */
  updateKeepAlive(): void {
    this.backend.keepAlive(this.#phases.some((phase) => phase.needsWorkers));
  }

  /** Wants no further results. Threads finish the blocks that they are in. */
  close(): void {
    this.#isClosed = true;
    for (const phase of this.#phases) {
      try {
        phase.close();
      } catch (error) {
        this.closeFailure ??= endByThrow(error);
      }
    }
  }

  /** Ends every phase, whatever its workers are doing. */
  release(): void {
    this.close();
    for (const phase of this.#phases.splice(0)) phase.end(true);
  }

  /** Why the run used the threads that it did. Undefined if it never came to that. */
  explain(): string | undefined {
    return this.run.fallback.explain() ?? this.#firstSource?.explain();
  }

  /** Why so many items ran with SIMD. Undefined if the run could not have used it. */
  explainSimd(items: number): string | undefined {
    return this.#firstSource?.simd?.explain(items);
  }

  /** Starts a segment, as soon as its source is open. */
  open(segment: Segment, output: Output, given?: PhaseRole): void {
    // Opening the input may open the phases that feed it, which must come after this one.
    const place = this.#phases.length;
    const add = (input: Input): void => {
      if (this.#isClosed || output.isClosed) return input.close();
      const role = given ?? (segment.isDownstream ? 'downstream' : 'source');
      const plan = { id: this.#nextId++, segment, role, input, output };
      const phase = new Phase(this.run, this.backend, plan);
      if (this.#hasCaller) phase.addCaller();
      this.#phases.splice(place, 0, phase);
      if (role === 'source') this.#firstSource ??= phase;
      this.#hasOpened = true;
    };
    const input = openInput(segment, this);
    if (!(input instanceof Promise)) return add(input);
    input
      .then(add, (value) => output.end({ kind: 'threw', value }))
      .then(this.run.wake, this.run.fail);
  }

  stream(flow: Flow, limit?: number): Stream {
    return this.#streamOf(flow, limit);
  }

  internalStream(flow: Flow): Stream {
    return this.#streamOf(flow, undefined, 'internal');
  }

  isTrivial(callback: BoundCallback): boolean {
    return this.run.platform.closures.isTrivial(callback.fn);
  }

  awaitClosing(closing: Promise<unknown>, timeoutMs?: number): void {
    this.#closing++;
    let cancel: (() => void) | undefined;
    const timeout = new Promise<void>((resolve) => {
      if (timeoutMs !== undefined) cancel = this.run.platform.delay(timeoutMs, resolve);
    });
    void Promise.race([closing, timeout])
      .catch((error) => (this.closeFailure ??= endByThrow(error)))
      .then(() => {
        cancel?.();
        this.#closing--;
        this.wake();
      });
  }

  wake(): void {
    this.run.wake();
  }

  #streamOf(flow: Flow, limit: number | undefined, role?: PhaseRole): Stream {
    const output = new StreamOutput(this.run.wake);
    this.open(new Segment(flow, { ...toArray(limit), order: 'ordered' }), output, role);
    // It may have been opened between two rounds, by whoever reads the run.
    this.wake();
    return output;
  }
}
