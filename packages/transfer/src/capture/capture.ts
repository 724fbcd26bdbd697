import { nameOf } from '../reflect.js';
import type { AnyFunction, Callback, Capture, Packet, Wire } from '../types.js';
import { estimateCopyMs } from '../values/index.js';
import { auditWrites } from '../writes/audit.js';
import { CaptureGraph } from './graph.js';
import { include, includeChanged } from './include.js';
import type { CaptureCache } from './cache.js';
import { rebuildLocally, type Rebuilt } from './local.js';
import { checkParameters } from './parameters.js';
import { Sender } from './sender.js';
import { Snapshot } from './snapshot.js';
import { routeFrom } from './route.js';

const PART_COST_MS = 0.01;

/** The callbacks of one run, from the moment of the terminal call. */
export class CapturedCallbacks implements Capture {
  readonly ready: Promise<void> | undefined;
  private readonly snapshot: Snapshot;
  private graph!: CaptureGraph;
  private sender: Sender | undefined;
  private rebuilt: Rebuilt | undefined;

  constructor(
    private readonly cache: CaptureCache,
    private readonly callbacks: readonly Callback[],
    private readonly willRelease: boolean,
  ) {
    this.snapshot = new Snapshot(cache);
    const loading = cache.loadParser();
    if (loading) this.snapshot.readAhead(callbacks.map(({ fn }) => fn));
    this.ready = loading ? loading.then(() => this.build()) : this.build();
  }

  get wire(): Wire {
    return this.open().wire;
  }

  local(): AnyFunction[] {
    return (this.rebuilt ??= rebuildLocally(this.graph, this.roots())).functions;
  }

  release(): void {
    this.rebuilt?.leases.release();
  }

  packCostMs(): number {
    const { data, nodes } = this.graph;
    return data.reduce((ms, { value }) => ms + estimateCopyMs(value), nodes.length * PART_COST_MS);
  }

  pack(): Packet {
    return this.open().pack(this.roots());
  }

  private build(): Promise<void> | undefined {
    const { cache, callbacks } = this;
    const graph = new CaptureGraph(cache, this.snapshot);
    graph.willRelease = this.willRelease;
    for (const callback of callbacks) {
      const { analysis } = cache.textOf(callback.fn);
      const isInline = nameOf(callback.fn) === '' && analysis?.form === 'arrow';
      if (isInline && analysis.variables.length > 0) graph.inlineCallbacks.push(callback.fn);
    }
    for (const callback of callbacks) checkParameters(graph, callback);
    for (const callback of callbacks) include(graph, callback.fn, routeFrom(callback));
    if (graph.waits.length > 0) return Promise.all(graph.waits).then(() => this.build());
    graph.mayWait = false;
    graph.runChecks();
    includeChanged(graph, auditWrites(graph, callbacks));
    this.graph = graph;
    return undefined;
  }

  private roots(): number[] {
    return this.callbacks.map(({ fn }) => this.graph.nodeOf(fn)!.index);
  }

  private open(): Sender {
    return (this.sender ??= new Sender(() => this.graph, this.cache.evaluate));
  }
}
