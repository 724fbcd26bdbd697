import { threadLimit, type Admission, type WorkerProvider } from '@pariter/core';
import { Segment } from '../compile/segment.js';
import type { Bound } from '../flow/callback.js';
import type { Flow } from '../flow/flow.js';
import type { Stream } from '../flow/stream.js';
import type { Platform } from '../platform.js';
import type { Settings } from '../settings.js';
import { toArray } from '../sinks/collect.js';
import type { PhaseReport } from '../thread/protocol.js';
import type { Cast } from './cast.js';
import { Crew, type CrewEvents, type Hand } from './crew.js';
import { openInput, type Input } from './input.js';
import type { Outlet } from './outlet.js';
import type { Role } from './phase-rules.js';
import { Phase } from './phase.js';
import type { Stage } from './stage.js';
import { StreamOutlet } from './stream-outlet.js';
import { Tally } from './tally.js';

/** A run, as the set of its phases sees it. */
export interface PhaseOwner {
  readonly platform: Platform;
  readonly settings: Settings;
  wake(): void;
  /** Ends the run at once. */
  fail(error: unknown): void;
  /** Hears that a source failed to close. */
  failToClose(error: unknown): void;
}

/** The phases of one admitted run, and what they share: its workers and its tally. */
export class PhaseSet implements Stage, CrewEvents {
  readonly platform: Platform;
  readonly settings: Settings;
  readonly callerWorks: boolean;
  readonly threads: number;
  readonly tally: Tally | undefined;
  wasChecked = false;

  readonly #owner: PhaseOwner;
  readonly #last: Segment;
  /** Downstream first, so that a reader that has had enough stops its feeder at once. */
  readonly #phases: Phase[] = [];
  #nextId = 0;
  #firstSource: Phase | undefined;
  #crew: Crew | undefined;
  /** How many sources are still closing. */
  #closing = 0;
  #isClosed = false;
  #hasOpened = false;

  /** `last` is the segment that ends in the terminal. */
  constructor(
    owner: PhaseOwner,
    last: Segment,
    readonly provider: WorkerProvider,
    readonly admission: Admission,
    readonly cast: Cast,
  ) {
    const { platform, settings } = owner;
    const { params, offload, onProgress, onReport } = settings;
    this.platform = platform;
    this.settings = settings;
    this.#owner = owner;
    this.#last = last;
    const offloads = offload || (platform.offloadsByDefault && !params.isSequential);
    this.callerWorks = !offloads || provider.threadCount === 0;
    this.threads = threadLimit(params.numThreads, provider, this.callerWorks);
    if (onProgress || onReport) this.tally = new Tally(this.callerWorks, last.flow, onProgress);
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
  get hasMail(): boolean {
    return this.#crew !== undefined && this.#phases.some((phase) => phase.hasMail);
  }

  /** Reads the workers' messages, and has each phase do a little. False if there was nothing to do. */
  advance(): boolean {
    this.#hasOpened = false;
    let hasMoved = this.#crew?.readMail() ?? false;
    for (let index = 0, phase; (phase = this.#phases[index]); index++) {
      hasMoved = phase.advance() || hasMoved;
      // A callback may have aborted the run, which has then retired the phase.
      if (!phase.ledger.isSettled || this.#phases[index] !== phase) continue;
      this.#phases.splice(index--, 1);
      phase.retire(this.#phases.length === 0 && !this.#last.sink.combine);
    }
    return hasMoved || this.#hasOpened;
  }

  /** Lets the process exit if all that the run waits for is a reader, who may never go on. */
  rest(): void {
    this.#crew?.keepAlive(this.#phases.some((phase) => phase.needsWorkers));
  }

  rebuild(): void {
    if (!this.callerWorks || this.cast.isRebuilt) return;
    this.cast.rebuild();
    for (const phase of this.#phases) phase.own?.rebind();
  }

  /** Wants no further results. Threads finish the blocks that they are in. */
  close(): void {
    this.#isClosed = true;
    for (const phase of this.#phases) {
      try {
        phase.close();
      } catch (error) {
        this.#owner.failToClose(error);
      }
    }
  }

  /** Lets the workers go, whatever they are doing. */
  release(): void {
    this.close();
    for (const phase of this.#phases.splice(0)) phase.retire(true);
  }

  /** Why the run used the threads that it did. Undefined if it never came to that. */
  explain(): string | undefined {
    return this.#firstSource?.staffing.explain();
  }

  /** Starts a segment, as soon as its source is open. */
  open(segment: Segment, outlet: Outlet, given?: Role): void {
    // Opening the input may open the phases that feed it, which must come after this one.
    const place = this.#phases.length;
    const add = (input: Input): void => {
      if (this.#isClosed || outlet.isClosed) return input.close();
      const role = given ?? (segment.isDownstream ? 'downstream' : 'source');
      const phase = new Phase(this.#nextId++, this, segment, role, input, outlet);
      this.#phases.splice(place, 0, phase);
      if (role === 'source') this.#firstSource ??= phase;
      this.#hasOpened = true;
    };
    const input = openInput(segment, this);
    if (!(input instanceof Promise)) return add(input);
    input
      .then(add, (value) => outlet.end({ kind: 'threw', value }))
      .then(
        () => this.wake(),
        (error) => this.fail(error),
      );
  }

  stream(flow: Flow, limit?: number): Stream {
    return this.#streamOf(flow, limit);
  }

  errand(flow: Flow): Stream {
    return this.#streamOf(flow, undefined, 'errand');
  }

  isTrivial(callback: Bound): boolean {
    return this.platform.closures.isTrivial(callback.fn);
  }

  awaitClosing(closing: Promise<unknown>, patienceMs?: number): void {
    this.#closing++;
    let timer: ReturnType<typeof setTimeout> | undefined;
    const patience = new Promise((resolve) => {
      if (patienceMs !== undefined) timer = setTimeout(resolve, patienceMs);
    });
    void Promise.race([closing, patience])
      .catch((error) => this.#owner.failToClose(error))
      .then(() => {
        clearTimeout(timer);
        this.#closing--;
        this.wake();
      });
  }

  crew(): Crew | undefined {
    if (this.#crew || !this.cast.isReadyToSend()) return this.#crew;
    return (this.#crew = new Crew(this.admission, this.cast, this.callerWorks ? 1 : 0, this));
  }

  report(hand: Hand, report: PhaseReport): void {
    this.#phases.find(({ id }) => id === report.phase)?.receive(hand, report);
  }

  left(hand: Hand): void {
    for (const phase of this.#phases) phase.unseat(hand);
  }

  wake(): void {
    this.#owner.wake();
  }

  fail(error: unknown): void {
    this.#owner.fail(error);
  }

  #streamOf(flow: Flow, limit: number | undefined, role?: Role): Stream {
    const outlet = new StreamOutlet(() => this.wake());
    this.open(new Segment(flow, { ...toArray(limit), order: 'ordered' }), outlet, role);
    // It may have been opened between two rounds, by whoever reads the run.
    this.wake();
    return outlet;
  }
}
