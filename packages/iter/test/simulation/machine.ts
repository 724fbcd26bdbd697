// A machine with any number of cores, on which the real run, dispatcher, executors and policies
// work. Only the threads, the messages and the copying are simulated.
import { Scheduler } from '@pariter/core';
import { dispatching, installPlatform, planning } from '@pariter/iter';
import { estimateCopyMs } from '@pariter/transfer';
import { loadKernels } from '../../src/compile/kernels.js';
import { ThreadContext } from '../../src/thread/context.js';
import { WorkerExecutor } from '../../src/worker/executor.js';
import { Clock } from './clock.js';

/** Milliseconds, of the order that Node 20 takes. */
export const COST = {
  /** The caller's time in `new Worker`. */
  spawn: 1,
  /** From then until the worker reads its first message. */
  boot: 80,
  /** A worker's time to rebuild the callbacks and open a phase. */
  open: 0.3,
  post: 0.015,
  latency: 0.05,
  receive: 0.015,
  /** A turn of the event loop. */
  turn: 0.005,
};

const evaluate = (text) => (0, eval)(text);

export class Machine {
  readonly clock = new Clock();
  readonly caller = this.clock.current;
  /** The threads that have been started. */
  readonly workers = [];

  /** With `isWarm`, every worker is running already. */
  constructor(
    readonly cores: number,
    isWarm: boolean,
  ) {
    while (isWarm && this.workers.length < cores - 1) this.workers.push({ now: 0 });
  }

  /** Runs a terminal. Gives its result, its report and the simulated time that it took. */
  async run(pipeline, terminal, platform = {}) {
    const { clock, caller } = this;
    installPlatform({
      closures: this.#closures(),
      evaluate,
      scheduler: new Scheduler((turn) => clock.schedule(caller, COST.turn, turn)),
      providerFor: () => this.#provider(),
      delay: () => () => {},
      dispatching: () => dispatching,
      planning: () => planning,
      offloadsByDefault: false,
      ...platform,
    });
    let outcome, report;
    const reporting = pipeline.onReport((given) => (report = given));
    clock.run(() => (outcome = terminal(reporting)));
    return { result: await outcome, report, ms: report.wallMs };
  }

  /** Values cross by reference, and both ends pay for the copy. */
  readonly #wire = {
    encode: (data) => (this.clock.spend(estimateCopyMs(data)), { data, transfer: [] }),
    encodeThrown: (data) => ({ data, transfer: [] }),
    prepare: () => undefined,
    decode: (data) => (this.clock.spend(estimateCopyMs(data)), data),
  };

  #closures() {
    const capture = (callbacks) => {
      const functions = callbacks.map(({ fn }) => fn);
      const pack = () => ({ data: functions, transfer: [] });
      return { wire: this.#wire, local: () => functions, packCostMs: () => COST.post, pack };
    };
    return { capture, checkValue() {}, copyCostMs: estimateCopyMs, isTrivial: () => false };
  }

  #provider() {
    const { cores, workers } = this;
    const links = [];
    const admission = {
      within: (action) => action(),
      prestart: (count) => this.#start(count),
      openJob: (spec, _transfer, events) => {
        this.#start(links.length + 1);
        links.push(this.#openJob(workers[links.length], spec, events));
        return links.at(-1);
      },
      release: () => links.forEach((link) => link.close()),
    };
    return {
      threadCount: cores,
      parallelism: cores,
      sharedMemory: true,
      isOnWorker: false,
      get startedCount() {
        return workers.length;
      },
      admit: () => admission,
    };
  }

  #start(count: number) {
    while (this.workers.length < count) {
      this.clock.spend(COST.spawn);
      this.workers.push({ now: this.caller.now + COST.boot });
    }
  }

  #post(to, receive: () => void) {
    this.clock.spend(COST.post);
    this.clock.schedule(to, COST.latency, () => {
      this.clock.spend(COST.receive);
      receive();
    });
  }

  /** Does what a worker's job does for one phase, but with each block as an event of its own. */
  #openJob(thread, spec, events) {
    const { clock } = this;
    const wire = this.#wire;
    const messages = [];
    let [executor, isStepping, isClosed] = [undefined, false, false];
    const job = {
      functions: spec.callbacks,
      states: [],
      scanners: [],
      wire,
      thread: new ThreadContext(true, () => wire),
      port: {
        send: (message) => this.#post(this.caller, () => isClosed || events.message(message)),
      },
    };
    const read = (message) => {
      if (message.kind !== 'open') return executor.receive(message);
      clock.spend(COST.open);
      executor = new WorkerExecutor(message, loadKernels(message.listing, 'sim', evaluate), job);
    };
    const runBlock = (began: number) => {
      const hasBlock = !isClosed && executor.puller.load();
      if (hasBlock) executor.puller.runBlock();
      if (hasBlock && !executor.isDue(thread.now - began)) {
        return clock.schedule(thread, 0, () => runBlock(began));
      }
      executor.report();
      isStepping = false;
      if (hasBlock || messages.length > 0) wake();
    };
    const wake = () => {
      if (isStepping || isClosed) return;
      isStepping = true;
      clock.schedule(thread, COST.turn, () => {
        messages.splice(0).forEach(read);
        runBlock(thread.now);
      });
    };
    clock.spend(COST.post);
    return {
      send: (message) => this.#post(thread, () => (messages.push(message), wake())),
      keepAlive() {},
      close: () => (clock.spend(COST.post), (isClosed = true)),
    };
  }
}
