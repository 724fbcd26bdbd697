import { Puller, type ChunkSource } from '@pariter/core';
import { kernelsOf, listingOf } from '../compile/emit.js';
import type { Kernels } from '../compile/kernels.js';
import { has, Trait } from '../flow/flow.js';
import { BlockRunner, type PieceReceiver } from '../thread/block-runner.js';
import type { InputChunk, Piece } from '../thread/piece.js';
import type { PhaseContext } from './context.js';
import type { Dispatcher } from './dispatch/backend.js';
import type { FirstValues } from './first-values.js';
import { sourceSetup } from './input.js';

/** The calling thread's part in one phase. It reads items in place, and its results never cross. */
export class CallerExecutor implements ChunkSource<InputChunk>, PieceReceiver<InputChunk> {
  readonly puller: Puller<InputChunk>;
  lastChunk: InputChunk | undefined;
  /** Where it takes offers back from, once the tracker has no chunk left. */
  dispatcher: Dispatcher | undefined;

  readonly #runner: BlockRunner<InputChunk>;
  readonly #firstValues: FirstValues | undefined;
  #revision: number;

  constructor(private readonly phase: PhaseContext) {
    const { run, segment, tracker, sizer } = phase;
    const { callbacks, platform } = run;
    const { thread } = callbacks;
    if (callbacks.mayUseWorkers && !has(segment.flow, Trait.Handles)) {
      this.#firstValues = new (platform.planning().FirstValues)(
        segment,
        platform.closures,
        run.fallback,
        callbacks,
      );
    }
    this.#revision = callbacks.functions.revision;
    const env = {
      fns: callbacks.functionsOf(segment),
      states: segment.hasState ? segment.callbacks.map((each) => callbacks.stateOf(each)) : [],
      args: segment.args,
      found: [],
      grouping: undefined,
      thread,
    };
    const setup = {
      source: sourceSetup(segment, tracker.input),
      scanner: tracker.input.scan?.scanner,
      awaits: listingOf(segment).awaits,
      thread,
    };
    this.#runner = new BlockRunner(this.#kernels(), env, setup, this);
    this.puller = new Puller(this, sizer, this.#runner);
  }

  get remaining(): number {
    return this.phase.tracker.remaining ?? Infinity;
  }

  get stop(): number {
    return this.phase.tracker.input.cursor.stop;
  }

  /** What is left of its current chunk. */
  get held(): InputChunk | undefined {
    const { held } = this.puller;
    return held && { ...held, data: this.lastChunk!.data };
  }

  /** Makes sure of a block to run. False if there is none for now. */
  load(): boolean {
    this.#runner.mostPending = this.phase.mostPending;
    const sampler = this.dispatcher?.sampler;
    if (sampler?.isWaiting) return false;
    const hasBlock = this.puller.load();
    if (!hasBlock && this.puller.pending === 0) sampler?.rest();
    return hasBlock;
  }

  /** Runs at least one block, and more until `deadline`. */
  runUntil(deadline: number): void {
    const { run, segment, tracker } = this.phase;
    if (run.callbacks.functions.revision !== this.#revision) {
      this.#revision = run.callbacks.functions.revision;
      this.#runner.rebind(this.#kernels(), run.callbacks.functionsOf(segment));
    }
    this.#runner.env.grouping = this.dispatcher?.grouping;
    this.#runner.accelerator = this.phase.simd?.accelerator;
    this.#runner.mostPending = this.phase.mostPending;
    const work = (): boolean => {
      if (this.dispatcher?.sampler?.wantsBlock && !this.lastChunk!.mayRunOn) this.#runSample();
      else this.puller.step(deadline);
      if (tracker.hasReader) this.#runner.flush();
      return this.#runner.hasOpenPiece;
    };
    if (tracker.gate) tracker.gate.stride(work);
    else work();
  }

  /** Delivers the blocks that it has run. */
  flush(): void {
    this.#runner.flush();
  }

  /** Delivers the blocks that it has run, and gives back the rest of their chunk. */
  interrupt(): void {
    const { held } = this;
    this.#runner.flush();
    this.puller.drop();
    if (held) this.phase.tracker.giveBack(held, held.data);
  }

  pull(size: number): InputChunk | undefined {
    const { tracker } = this.phase;
    const { gate } = tracker;
    for (let offered; gate?.keepsOrder && (offered = this.dispatcher?.revoke());)
      tracker.giveBack(offered, offered.data);
    const take = () =>
      tracker.take(size) ?? (gate?.keepsOrder ? undefined : this.dispatcher?.revoke());
    const taken = gate ? gate.pull(take) : take();
    // A worker repeats only the positions, and not the items that those find.
    const isSampled = this.dispatcher?.sampler?.wantsBlock || this.phase.run.settings.verify;
    const chunk = taken?.mayRunOn && isSampled ? { ...taken, mayRunOn: false } : taken;
    if (chunk && !this.lastChunk) this.#firstValues?.checkItems(chunk.data);
    this.lastChunk = chunk ?? this.lastChunk;
    return chunk;
  }

  giveBack(chunk: InputChunk, start: number): boolean {
    const { threads, fallback } = this.phase.run;
    if (threads === 1 || fallback.reason !== undefined) return false;
    this.#runner.flush();
    this.phase.tracker.giveBack({ start, end: chunk.end }, chunk.data);
    return true;
  }

  resume(start: number): unknown {
    return this.phase.tracker.resume(start);
  }

  deliver(piece: Piece, { data }: InputChunk): void {
    const { tracker, run } = this.phase;
    if (!tracker.isClosed) this.#firstValues?.checkResults(piece);
    run.callbacks.firstResult ??= this.#firstValues?.result;
    if (!tracker.gate) return tracker.deliver(piece, run.callerIndex);
    const sampler = this.dispatcher?.sampler;
    tracker.gate.addOwn(piece, data, sampler?.isSampled(piece) ? sampler : undefined);
  }

  wake(): void {
    if (this.phase.run.callbacks.mayUseWorkers) this.phase.run.preparation.noteBlockEnded();
    this.phase.run.wake();
  }

  fail(error: unknown): void {
    this.phase.run.fail(error);
  }

  /** Runs the next block as a piece of its own, in the way in which a worker will repeat it. */
  #runSample(): void {
    const block = this.puller.load() && this.puller.nextBlock;
    if (!block) return;
    this.#runner.flush();
    this.dispatcher!.sampler!.begin(this.lastChunk!, block);
    this.#runner.env.grouping = this.#runner.accelerator = undefined;
    this.puller.runBlock();
    this.#runner.flush();
  }

  #kernels(): Kernels {
    const { segment, run } = this.phase;
    const form =
      run.callbacks.functions.areOriginals || segment.callbacks.length === 0
        ? 'original'
        : 'rebuilt';
    return kernelsOf(segment, form, run.platform.evaluate);
  }
}
