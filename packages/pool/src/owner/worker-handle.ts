import type { JobLink, JobEvents, Thread } from '@pariter/core';
import { TransferError, type Capture } from '@pariter/transfer';
import { expose, transfer as moving, wrap, type Remote } from 'comlink';
import { ComlinkEndpoint } from '../comlink-endpoint.js';
import { WorkerCrashError } from '../errors.js';
import type { PoolConfig } from '../options.js';
import type { PoolPlatform } from '../platform.js';
import type { ThreadServices } from '../pool-core.js';
import {
  NO_ID,
  NO_TRANSFER,
  type CallerControl,
  type PackedSetUp,
  type SetUpFailure,
  type WorkerControl,
  type TaskMessage,
  type WorkerToPool,
  type PoolToWorker,
} from '../protocol.js';
import { warnOfTeardown } from '../resources/teardown-warning.js';
import { CallService } from './call-service.js';
import { awaitTeardowns } from './retirement.js';
import { MessageStatus, SharedMemoryStatus, type WorkerStatus } from './worker-status.js';
import { Watchdog, type WatchedWorker } from './watchdog.js';

/** How a worker was lost. */
export interface WorkerLoss {
  readonly error: WorkerCrashError;
  readonly kind: 'failed to start' | 'crashed' | 'stuck';
  /** Whether the status and the messages show all that the worker did. */
  readonly certain: boolean;
  /** Whether some job or task had code under way, and so may be the reason. */
  readonly explained: boolean;
}

/** The events of one worker. */
export interface WorkerEvents {
  /** It became ready, or a link was closed. */
  available(worker: WorkerHandle): void;
  taskMessage(worker: WorkerHandle, message: TaskMessage): void;
  /** Called before its links are told, so that they can open jobs on its replacement. */
  lost(worker: WorkerHandle, loss: WorkerLoss): void;
  /** It has reached a limit of `recycleAfter`, and must get no further work. */
  recycling(worker: WorkerHandle): void;
  /** It has no work and will get none: it is being recycled, or the process is about to exit. */
  done(worker: WorkerHandle): void;
}

/** Each read of a comlink proxy's member makes a proxy with a finalizer, so they are read once. */
function connect(comlink: ComlinkEndpoint): Pick<Remote<WorkerControl>, keyof WorkerControl> {
  const { open, setUp, tearDown, ping } = wrap<WorkerControl>(comlink.endpoint);
  return { open, setUp, tearDown, ping };
}

/** The pool's end of one thread. */
export class WorkerHandle implements WatchedWorker {
  readonly index: number;
  readonly status: WorkerStatus;
  readonly holding = new Set<number>();
  readonly watchdog: Watchdog;
  readonly calls: CallService;
  ready = false;
  isRecycling = false;
  readonly #platform: PoolPlatform;
  readonly #name: string;
  readonly #events: WorkerEvents;
  readonly #links = new Map<number, JobEvents>();
  /** The links that do not keep the process alive. */
  readonly #unreferenced = new Set<number>();
  readonly #comlink = new ComlinkEndpoint('control', this.post.bind(this));
  readonly #callLink = new ComlinkEndpoint('call', this.post.bind(this));
  // Held for the worker's life: comlink drops calls in flight once its proxies are collected.
  readonly #control = connect(this.#comlink);
  /** Each ends a wait for set-up, which keeps the process alive. */
  readonly #setUpWaits = new Set<() => void>();
  #thread: Thread | undefined;
  #gone = false;
  /** Present if it has a `perThread` value to tear down. */
  #unlistenExit: (() => void) | undefined;
  #retiring: Promise<void> | undefined;
  #stopping: Promise<void> | undefined;
  #onStop: ((value: undefined) => void) | undefined;
  #keepsAlive: boolean | undefined;
  #taskCount = 0;
  #lastId = 0;
  #idleSince = performance.now();

  constructor(index: number, config: PoolConfig, services: ThreadServices, events: WorkerEvents) {
    const { runner, resourceLimits, pinThreads: pin, recycleAfter } = config;
    const { platform, isCalledBack } = services;
    const [name, program] = [`${config.name}-${index}`, platform.program(runner)];
    this.index = index;
    this.#name = name;
    this.#platform = platform;
    this.#events = events;
    this.status = runner.sharedMemory ? new SharedMemoryStatus() : new MessageStatus();
    this.watchdog = new Watchdog(this, platform.after);
    const within = (call: () => Promise<unknown>): Promise<unknown> =>
      isCalledBack.follow(true, call);
    const calls = (this.calls = new CallService(within, () => this.ping()));
    expose(
      { call: (request) => calls.call(request) } satisfies CallerControl,
      this.#callLink.endpoint,
    );
    // A runner may fail inside `spawn`, before the work that needs this worker has been given to it.
    const exitSoon = (cause: unknown) => void Promise.resolve().then(() => this.#exit(cause));
    try {
      this.#thread = runner.spawn({
        program,
        index,
        name,
        resourceLimits,
        pin,
        onMessage: (message) => this.#receive(message as WorkerToPool),
        onExit: (cause) => (this.#thread ? this.#exit(cause) : exitSoon(cause)),
      });
      this.post({ kind: 'hello', index, statusWords: this.status.statusWords, recycleAfter });
      this.#loadChanged();
    } catch (cause) {
      exitSoon(cause);
    }
  }

  /** How many jobs and tasks it has. */
  get load(): number {
    return this.#links.size + this.#taskCount;
  }

  /** For how long it has had nothing to do. */
  get idleMs(): number {
    return this.load > 0 ? 0 : performance.now() - this.#idleSince;
  }

  /** Ids fit a status word. */
  nextId(): number {
    return (this.#lastId = (this.#lastId % 0x7fff_ffff) + 1);
  }

  countTasks(count: number): void {
    this.#taskCount = count;
    this.#loadChanged();
  }

  post(message: PoolToWorker, transfer = NO_TRANSFER): void {
    try {
      this.#thread?.post(message, transfer);
    } catch (cause) {
      if (!String(cause).includes('SharedArrayBuffer')) throw cause;
      throw new TransferError(
        `Shared memory cannot go to worker ${this.#name}, whose runner has none. Use an ordinary typed array.`,
        { cause },
      );
    }
  }

  /** Opens a job. comlink posts the call before it returns. */
  open(spec: unknown, transfer: readonly ArrayBuffer[], events: JobEvents): JobLink {
    const id = this.nextId();
    this.#links.set(id, events);
    if (events.capture) this.calls.open(id, events.capture as Capture, this.#platform.snapshot?.());
    this.#loadChanged();
    const argument = transfer.length > 0 ? moving(spec, [...transfer]) : spec;
    // The call never settles if the worker dies, so `#lose` tells the link instead.
    this.#control.open(id, argument).then(
      () => this.watchdog.clear(id),
      (error: Error) => {
        this.watchdog.clear(id);
        if (this.#unlink(id)) events.lost(error, false);
      },
    );
    return {
      send: (body, buffers) => {
        if (this.#links.has(id)) this.post({ kind: 'data', id, body }, buffers);
      },
      keepAlive: (alive) => {
        if (!this.#links.has(id)) return;
        this.#unreferenced[alive ? 'delete' : 'add'](id);
        this.#loadChanged();
      },
      close: () => {
        if (this.#links.has(id)) this.abandon(id);
        this.#unlink(id);
      },
    };
  }

  /** Sends a function of `everyThread`. With `waits`, it resolves once that has run, or the worker is gone. */
  setUp(
    setUp: PackedSetUp,
    capture: Capture | undefined,
    waits: boolean,
  ): Promise<SetUpFailure | undefined> {
    const id = this.nextId();
    if (capture) this.calls.open(id, capture, undefined);
    const running = this.#control.setUp(id, setUp);
    return new Promise((resolve) => {
      const end = (failure?: SetUpFailure): void => {
        if (this.#setUpWaits.delete(end)) this.#loadChanged();
        resolve(failure);
      };
      running.then(end, () => end());
      if (!waits) return end();
      this.#setUpWaits.add(end);
      this.#loadChanged();
    });
  }

  /** Closes a job or cancels a task, and makes sure that the worker comes out of its code. */
  abandon(id: number): void {
    if (this.#gone) return;
    this.post({ kind: 'close', id });
    this.watchdog.watch(id);
  }

  ping(): Promise<void> {
    return this.#control.ping();
  }

  replace(runningId: number, certain: boolean): void {
    const cause = new Error('it was stuck in cancelled work and had to be replaced');
    this.#lose('stuck', cause, runningId, certain);
  }

  /** Ends the thread after its teardowns, and rejects if one fails. No event follows. */
  retire(): Promise<void> {
    if (!this.#unlistenExit || this.#gone) return this.#retiring ?? this.stop();
    const stopped = new Promise<undefined>((resolve) => (this.#onStop ??= resolve));
    this.#retiring ??= awaitTeardowns(this.#platform, this.#control.tearDown(), stopped).finally(
      () => this.stop(),
    );
    return this.#retiring;
  }

  retireOrWarn(): Promise<void> {
    return this.retire().catch((error) => warnOfTeardown(this.#platform, error));
  }

  /** Ends the thread now. No event follows. */
  stop(): Promise<void> {
    return (this.#stopping ??= this.#terminate());
  }

  async #terminate(): Promise<void> {
    const thread = this.#thread;
    this.#gone = true;
    this.#thread = undefined;
    this.watchdog.stop();
    this.#comlink.close();
    this.#callLink.close();
    this.#unlistenExit?.();
    this.#onStop?.(undefined);
    for (const end of this.#setUpWaits) end();
    try {
      await thread?.terminate();
    } catch {
      // A thread that has already ended may refuse, and nothing depends on it any more.
    }
  }

  #unlink(id: number): boolean {
    if (!this.#links.delete(id)) return false;
    this.#unreferenced.delete(id);
    this.calls.close(id);
    this.#loadChanged();
    if (!this.#gone) this.#events.available(this);
    return true;
  }

  #leaveIfIdle(): void {
    if (this.load === 0 && !this.#gone && !this.#retiring) this.#events.done(this);
  }

  #loadChanged(): void {
    // Not at once, since whoever changed the load may be in the middle of something.
    if (this.isRecycling) void Promise.resolve().then(() => this.#leaveIfIdle());
    const busy = this.load > this.#unreferenced.size || this.#setUpWaits.size > 0;
    if (busy === this.#keepsAlive) return;
    if (!busy) this.#idleSince = performance.now();
    this.#thread?.keepAlive((this.#keepsAlive = busy));
  }

  #receive(message: WorkerToPool): void {
    if (this.#gone) return;
    this.status.record(message);
    // A worker that retires has no work, but its teardowns may call this thread.
    if (this.#retiring && message.kind !== 'control' && message.kind !== 'call') return;
    switch (message.kind) {
      case 'data':
        return this.#links.get(message.id)?.message(message.body);
      case 'done':
        this.holding.delete(message.id);
        this.watchdog.clear(message.id);
        return this.#events.taskMessage(this, message);
      case 'started':
      case 'spawn':
        return this.#events.taskMessage(this, message);
      case 'control':
        return this.#comlink.deliver(message);
      case 'call':
        return this.#callLink.deliver(message);
      case 'keep':
        return this.calls.keep(message.id);
      case 'teardown due':
        this.#unlistenExit ??= this.#platform.beforeExit?.(() => this.#leaveIfIdle()) ?? (() => {});
        return;
      case 'recycle':
        this.isRecycling = true;
        this.#events.recycling(this);
        return this.#loadChanged();
      case 'hold':
        return void this.holding[message.holding ? 'add' : 'delete'](message.id);
      case 'leave':
        return message.overran ? this.post({ kind: 'resume' }) : undefined;
      case 'ready':
        this.ready = true;
        return this.#events.available(this);
    }
  }

  #exit(cause: unknown): void {
    const { running, allReceived } = this.status;
    this.#lose(this.ready ? 'crashed' : 'failed to start', cause, running, allReceived);
  }

  #lose(kind: WorkerLoss['kind'], cause: unknown, runningId: number, certain: boolean): void {
    if (this.#gone) return;
    if (this.#retiring) return void this.stop();
    const reason = (cause as Partial<Error> | undefined)?.message ?? String(cause);
    const verb = kind === 'stuck' ? 'was ended' : kind;
    const error = new WorkerCrashError(`Worker ${this.#name} ${verb}: ${reason}`, { cause });
    // If no work explains the crash, moving all of it elsewhere could repeat the crash for ever.
    const explained = kind === 'stuck' || runningId !== NO_ID || this.holding.size > 0;
    this.#events.lost(this, { error, kind, certain, explained });
    for (const [id, events] of this.#links) {
      this.#links.delete(id);
      events.lost(error, certain && explained && id !== runningId && !this.holding.has(id));
    }
  }
}
