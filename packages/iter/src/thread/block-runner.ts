import type { ChunkSizer, Scanner, BlockWork } from '@pariter/core';
import type {
  Accelerator,
  Env,
  Kernel,
  Kernels,
  Listing,
  KernelOutput,
  LeafData,
} from '../compile/kernels.js';
import { freshLoopIfWorthwhile } from '../compile/fresh-loop.js';
import { Awaiter } from './awaiter.js';
import type { ThreadContext } from './context.js';
import { newPiece, skippedPiece, type InputChunk, type Piece } from './piece.js';
import { scanRange } from './scan.js';

/** How a segment's source is read. It is plain data, so that every thread can have it. */
export interface SourceSetup {
  /** Which callback is the scanner's predicate; -1 if it has none. */
  readonly scanTest: number;
  /** Whether each position is a block of input for the scanner, rather than a place in one. */
  readonly scansBlocks: boolean;
  readonly isQueue: boolean;
}

/** What a block runner needs to know of its segment, beside the code. */
export interface BlockSetup {
  readonly source: SourceSetup;
  readonly scanner: Scanner | undefined;
  readonly awaits: Listing['awaits'];
  readonly thread: ThreadContext;
}

/** The side of a thread that takes a block runner's results. */
export interface PieceReceiver<C extends InputChunk> {
  readonly stop: number;
  /** The accumulator that positions from `start` on may be run straight into, if there is one. */
  resume?(start: number): unknown;
  deliver(piece: Piece, chunk: C): void;
  wake(): void;
  /** Hears of an error in `deliver`, where no call of the receiver's is under way to throw it to. */
  fail(error: unknown): void;
}

/** How long a thread may follow the items that it finds, before other threads must hear of them. */
const RUN_ON_MS = 0.5;
/** Siblings are kept from other threads only after this many items have shown the usual cost. */
const RUN_ON_EVIDENCE = 64;
const MAX_PENDING_BLOCKS = 4096;

/** How many blocks must be pending for every awaited step to reach its concurrency. */
export function maxPendingBlocks(awaits: Listing['awaits'], args: Env['args']): number {
  const wanted = awaits.reduce((sum, { arg }) => sum + Number(args[arg]), 0);
  return Math.min(Math.max(wanted, 1), MAX_PENDING_BLOCKS);
}

/** Runs one segment's blocks on one thread, caller or worker alike, and turns them into pieces. */
export class BlockRunner<C extends InputChunk> implements BlockWork<C> {
  /** May hold `maxPending` below what the awaited steps ask for. */
  mostPending = Infinity;
  accelerator: Accelerator | undefined;
  readonly #setup: BlockSetup;
  readonly #receiver: PieceReceiver<C>;
  readonly #awaiters: Awaiter[];
  readonly #wantedPending: number;
  #open: { piece: Piece; chunk: C } | undefined;
  #itemsRun = 0;
  #hasChosenKernels = false;

  constructor(
    private current: Kernels,
    readonly env: Env,
    setup: BlockSetup,
    receiver: PieceReceiver<C>,
  ) {
    this.#setup = setup;
    this.#receiver = receiver;
    this.#awaiters = setup.awaits.map(({ arg }) => new Awaiter(Number(env.args[arg])));
    this.#wantedPending = maxPendingBlocks(setup.awaits, env.args);
  }

  get maxPending(): number {
    return this.#awaiters.length > 0 ? Math.min(this.#wantedPending, this.mostPending) : 1;
  }

  get kernels(): Kernels {
    return this.current;
  }

  /** Goes on with other code and callbacks for the same segment. */
  rebind(kernels: Kernels, fns: Env['fns']): void {
    this.current = kernels;
    this.env.fns = fns;
    this.#hasChosenKernels = false;
  }

  review(sizer: ChunkSizer, remaining: number): void {
    if (this.#hasChosenKernels) return;
    const progress = { timed: sizer.timed, share: remaining / sizer.rules.threads };
    const chosen = freshLoopIfWorthwhile(this.current, this.env, progress);
    this.#hasChosenKernels = chosen !== undefined;
    this.current = chosen ?? this.current;
  }

  /** Whether it has results that it has not delivered. */
  get hasOpenPiece(): boolean {
    return this.#open !== undefined;
  }

  run(chunk: C, start: number, end: number): void | Promise<void> {
    if (this.#awaiters.length > 0) {
      const { pendingBlocks } = this.#setup.thread;
      const pending: Promise<void> = this.#runAwaiting(chunk, start, end)
        .catch((error) => this.#receiver.fail(error))
        .then(() => void pendingBlocks.delete(pending));
      pendingBlocks.add(pending);
      return pending;
    }
    const total = this.#open ? undefined : this.#receiver.resume?.(start);
    const piece = this.#open?.piece ?? newPiece(start, end, total);
    piece.end = end;
    piece.room = chunk.end - start;
    const deadline = chunk.mayRunOn ? performance.now() + RUN_ON_MS : 0;
    this.#enterQueue();
    this.#read(chunk.data, piece, piece, start, end);
    // Items that an earlier block of the chunk found would have to come first.
    if (chunk.mayRunOn && piece.start === chunk.start && end === chunk.end && !piece.found) {
      this.#runOn(piece, deadline);
    }
    this.#leaveQueue(piece);
    this.#open = { piece, chunk };
    if (piece.halt || end === chunk.end || total !== undefined) this.flush();
  }

  skip(chunk: C, start: number, end: number): void {
    this.flush();
    this.#receiver.deliver(skippedPiece(start, end), chunk);
  }

  wake(): void {
    this.#receiver.wake();
  }

  /** Delivers the blocks that have been run so far of the current chunk. */
  flush(): void {
    const open = this.#open;
    this.#open = undefined;
    if (open) this.#receiver.deliver(open.piece, open.chunk);
  }

  /** Runs the first pass over the source's own data. */
  #read(
    data: readonly LeafData[],
    piece: Piece,
    out: KernelOutput,
    start: number,
    end: number,
  ): void {
    const kernel = this.kernels.passes[0];
    const { scanner, source } = this.#setup;
    if (!scanner) {
      this.#pass(kernel, data, out, start, end);
      piece.items += end - start - out.unread;
      return;
    }
    const scan = { scanner, test: this.env.fns[source.scanTest], isBlocks: source.scansBlocks };
    const { items, failure } = scanRange(scan, data[0] as LeafData, start, end);
    this.#pass(kernel, [{ values: items, base: 0 }], out, 0, items.length);
    piece.items += items.length - out.unread;
    if (failure) out.halt ??= { kind: 'threw', value: failure.error };
  }

  #pass(
    kernel: Kernel,
    data: readonly LeafData[],
    out: KernelOutput,
    start: number,
    end: number,
  ): void {
    try {
      // `floor` turns a whole number that is stored as a float back into a small integer.
      const [from, to] = [Math.floor(start), Math.floor(end)];
      if (this.accelerator) this.accelerator.run(kernel, this.env, data, out, from, to);
      else kernel(this.env, data, out, from, to);
    } catch (value) {
      out.halt = { kind: 'threw', value };
    }
  }

  /** Follows found items on this thread, so that a long chain does not cost a message a link. */
  #runOn(piece: Piece, deadline: number): void {
    const { found } = this.env;
    const data = [{ values: found, base: 0 }];
    let next = 0;
    this.#itemsRun += piece.items;
    while (next < found.length && !piece.halt && performance.now() < deadline) {
      if (next + 1 < found.length && this.#itemsRun < RUN_ON_EVIDENCE) break;
      this.#read(data, piece, piece, next, ++next);
      this.#itemsRun++;
    }
    found.splice(0, next);
  }

  #enterQueue(): void {
    if (this.#setup.source.isQueue) this.#setup.thread.openQueues.push(this.env.found);
  }

  #leaveQueue(piece: Piece): void {
    if (!this.#setup.source.isQueue) return;
    const { openQueues } = this.#setup.thread;
    openQueues.splice(openQueues.lastIndexOf(this.env.found), 1);
    this.#takeFound(piece);
  }

  #takeFound(piece: Piece): void {
    const found = this.env.found.splice(0);
    if (found.length > 0) piece.found = piece.found?.concat(found) ?? found;
  }

  async #runAwaiting(chunk: C, start: number, end: number): Promise<void> {
    const piece = newPiece(start, end);
    const isStopped = (): boolean => start >= this.#receiver.stop;
    let out: KernelOutput = newPiece(start, end);
    this.#enterQueue();
    this.#read(chunk.data, piece, out, start, end);
    this.#takeFound(piece);
    // Each pass sees only the items before the last one's halt, so its own halt is the earlier.
    let { halt } = out;
    for (const [index, awaiter] of this.#awaiters.entries()) {
      const awaited = await awaiter.each(
        out.acc as unknown[],
        this.#caller(index, start),
        isStopped,
      );
      piece.isSkipped = !awaited;
      if (!awaited) break;
      const { values } = awaited;
      out = newPiece(start, end);
      const kernel = this.kernels.passes[index + 1] as Kernel;
      this.#pass(kernel, [{ values, base: start }], out, start, start + values.length);
      halt = out.halt ?? awaited.halt ?? halt;
    }
    if (!piece.isSkipped) Object.assign(piece, { acc: out.acc, halt });
    this.#leaveQueue(piece);
    this.#receiver.deliver(piece, chunk);
  }

  /** Calls the callback of an awaited step, on the items of the block at `start`. */
  #caller(step: number, start: number): (item: unknown, index: number) => unknown {
    const { callback, hasState, takesIndex } = this.#setup.awaits[step]!;
    const f = this.env.fns[callback] as (...args: unknown[]) => unknown;
    const state = hasState ? [this.env.states[callback]] : [];
    if (takesIndex) return (item, index) => f(item, ...state, start + index);
    return hasState ? (item) => f(item, state[0]) : (item) => f(item);
  }
}
