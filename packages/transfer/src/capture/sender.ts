import type { Bundle, Link, PackedCallbacks } from '../bundle.js';
import { CaptureError, TransferError } from '../errors.js';
import { type Holdings, IMPORTED } from '../imports.js';
import { prepareReference, resolveReference, whenAll } from '../references/resolve.js';
import { isZodErrorClass, linkZodError, rebuildZodError } from '../references/zod.js';
import { nameOf } from '../reflect.js';
import { recall } from '../revive/receiver.js';
import type { Evaluate, OnObject, Packet, Wire } from '../types.js';
import { CapturedObjects } from '../values/captured.js';
import { createWire, type Linker, type LinkRole } from '../values/index.js';
import type { CaptureGraph } from './graph.js';
import { dataLinker, explained, includeLinked } from './include.js';
import { findKnown } from './origin.js';
import { routeFrom } from './route.js';

/** The caller's end of one run: it packs the graph, and adds the classes that items bring along. */
export class Sender implements Linker {
  readonly wire: Wire;
  readonly isOpaque: Linker['isOpaque'];
  readonly symbols: Linker['symbols'];
  /** What was added after the first worker got its callbacks. */
  private readonly later: Bundle[] = [];
  /** How many parts every worker has, once one has any. */
  private shared: number | undefined;
  readonly captured = new CapturedObjects();
  private sent = { parts: 0, data: 0 };

  /** `source` gives the graph, which may not be built yet when the wire is first asked for. */
  constructor(
    private readonly source: () => CaptureGraph,
    private readonly plans: () => unknown[],
    evaluate: Evaluate,
    /** Present if workers import. */
    private readonly holdings?: Holdings,
  ) {
    const strategy = holdings && source().strategy;
    this.isOpaque =
      strategy && ((value) => strategy.isOpaque!(value) || (strategy.checkItem!(value), false));
    this.symbols = strategy?.symbols;
    this.wire = this.captured.extend(createWire(this, evaluate));
  }

  private get graph(): CaptureGraph {
    return this.source();
  }

  pack(callbacks: readonly number[]): Packet {
    const { bundle, transfer } = this.bundleFrom(0, 0);
    if (this.shared === undefined) this.markSent((this.shared = bundle.parts.length));
    else this.addLater();
    const { slotOf } = this.graph;
    const patches = [...this.graph.patches.values()].map(({ parts, ...patch }) => ({
      ...patch,
      slots: parts.map(slotOf),
    }));
    const trials = this.graph.trials.map((trial) => ({ ...trial, root: slotOf(trial.root) }));
    return { data: { callbacks, bundle, patches, trials } satisfies PackedCallbacks, transfer };
  }

  link(value: object, path: () => string, role: LinkRole): Link | undefined {
    const imported =
      role !== 'class' && !this.graph.nodeOf(value) && this.holdings?.referenceTo(value);
    if (imported) return { reference: imported };
    const link = linkInValue(this.graph, value, path, role, this.wire);
    return link && 'type' in link
      ? { ...link, type: this.withBundles(link.type)! }
      : this.withBundles(link);
  }

  private withBundles(link: Link | undefined): Link | undefined {
    if (!link || !('part' in link) || this.shared === undefined) return link;
    this.addLater();
    return link.part < this.shared ? link : { ...link, bundles: [...this.later] };
  }

  prepare(links: readonly unknown[]): Promise<void> | undefined {
    const waits = (links as Link[]).flatMap((link) => {
      if ('type' in link) return [this.prepare([link.type]), this.wire.prepare(link.issues)];
      return 'reference' in link ? prepareReference(link.reference, this.graph.cache.modules) : [];
    });
    return whenAll(waits);
  }

  resolve(data: unknown): unknown {
    const link = data as Link;
    if ('reference' in link && link.reference.from === IMPORTED)
      return this.holdings!.valueOf(link.reference);
    if ('reference' in link) return resolveReference(link.reference, this.graph.cache.modules);
    if ('type' in link) return rebuildZodError(link, this.resolve(link.type), this.wire);
    return 'part' in link ? this.graph.nodes[link.part]!.value : recall(link.id);
  }

  private addLater(): void {
    if (this.graph.nodes.length === this.sent.parts) return;
    // Packets stand alone, so many may carry this bundle, and its buffers must be copied, not moved.
    this.later.push(this.bundleFrom(this.sent.parts, this.sent.data).bundle);
    this.markSent(this.graph.parts.length);
  }

  private markSent(parts: number): void {
    this.sent = { parts, data: this.graph.data.length };
  }

  private bundleFrom(
    firstPart: number,
    firstDatum: number,
  ): { bundle: Bundle; transfer: ArrayBuffer[] } {
    const { graph } = this;
    let packet: (Packet & { objects: object[]; ids: number[] }) | undefined;
    // Deep in the data there may be functions with data of their own. All must be encoded together,
    // or an object that both reach would arrive twice.
    for (let count = firstDatum; count < graph.data.length;) {
      count = graph.data.length;
      packet = this.encode(graph.data.slice(firstDatum));
    }
    graph.runChecks();
    graph.seal();
    const bundle = {
      firstPart,
      parts: graph.parts.slice(firstPart),
      firstDatum,
      data: packet?.data,
      ids: firstPart === 0 && packet ? this.captured.number(packet.objects, packet.ids) : undefined,
      setUp: this.plans(),
    };
    return { bundle, transfer: packet?.transfer ?? [] };
  }

  private encode(data: CaptureGraph['data']): Packet & { objects: object[]; ids: number[] } {
    const { graph } = this;
    const found = { objects: [] as object[], ids: [] as number[] };
    const onObject: OnObject = (object, id) =>
      void (found.objects.push(object), found.ids.push(id));
    const encode = (value: unknown, { route }: CaptureGraph['data'][number]): Packet =>
      explained(route, () =>
        createWire(dataLinker(graph, route)).encode(value, { place: route.name, onObject }),
      );
    try {
      const values = data.map(({ value }) => value);
      return { ...graph.atomically(() => encode(values, data[0]!)), ...found };
    } catch (error) {
      // One by one, the error names the right variable.
      for (const datum of data) encode(datum.value, datum);
      throw error;
    }
  }
}

/** Links what is in an item or a result. Classes may join the graph, but other functions may not. */
export function linkInValue(
  graph: CaptureGraph,
  value: object,
  path: () => string,
  role: LinkRole,
  wire?: Wire,
): Link | undefined {
  if (role === 'class') return isZodErrorClass(value) ? undefined : linkClass(graph, value, path);
  const node = graph.nodeOf(value);
  if (node && !node.members) return { part: node.index };
  const reference =
    findKnown(graph, value) ??
    (role === 'function' ? graph.cache.modules?.searchVariables(value) : undefined);
  return reference
    ? { reference }
    : linkZodError(value, (type) => linkClass(graph, type, path), wire);
}

function linkClass(graph: CaptureGraph, value: object, path: () => string): Link | undefined {
  const node = graph.nodeOf(value);
  const route = routeFrom(`its class ${nameOf(value)}`);
  try {
    return graph.atomically(() => {
      const link = graph.strategy?.link
        ? graph.strategy.link(value, route, 'class')
        : includeLinked(graph, value, route, 'class');
      if (!node) graph.runChecks();
      return link;
    });
  } catch (cause) {
    if (!(cause instanceof CaptureError)) throw cause;
    throw new TransferError(`${path()} cannot cross threads, since ${cause.message}`, { cause });
  }
}
