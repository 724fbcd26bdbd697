import type { BoundCallback, State } from '../flow/callback.js';
import { has, Trait, type Argument, type Flow, type StreamSource } from '../flow/flow.js';
import type { Sink } from '../flow/sink.js';
import { emptyShape, type Shape } from './shape.js';

/**
 * A flow and its sink: what one generated loop runs. Callbacks, arguments and data are listed in
 * the order of a walk that takes each operation before its inputs, and the sink last.
 */
export class Segment {
  readonly callbacks: BoundCallback[] = [];
  readonly args: Argument[] = [];
  /** The leaves that have a source. */
  readonly leaves: Flow[] = [];
  /** The callbacks of the segments that feed this one. */
  readonly upstreamCallbacks: BoundCallback[] = [];
  /** Its streamed source, and those of the segments upstream. */
  readonly streams: StreamSource[] = [];
  shape: Shape = emptyShape();
  /** Whether any callback, here or upstream, gets a `using` state. */
  hasState = false;
  /** Whether any step, here or upstream, awaits. */
  isAsync = false;
  /** Whether any step or state, here or upstream, copies values. */
  clones = false;
  /** Whether other segments feed this one. */
  isDownstream = false;

  constructor(
    readonly flow: Flow,
    readonly sink: Sink,
  ) {
    this.#visit(flow, true);
    this.#note(sink.tag, sink.callbacks, this.callbacks);
    if (sink.args) this.args.push(...sink.args);
    if (sink.inOrder?.state) this.#noteState(sink.inOrder.state);
  }

  #visit(flow: Flow, isOwn: boolean): void {
    this.#note(flow.op.tag, flow.callbacks, isOwn ? this.callbacks : this.upstreamCallbacks);
    this.isAsync ||= has(flow, Trait.Async);
    this.clones ||= has(flow, Trait.Clones);
    this.isDownstream ||= !isOwn;
    if (isOwn) {
      for (const arg of flow.args) this.args.push(arg);
      if (flow.source) this.leaves.push(flow);
    }
    for (const input of flow.inputs) this.#visit(input, isOwn);
    if (flow.source?.kind !== 'stream') return;
    this.streams.push(flow.source);
    for (const upstream of flow.source.upstream) this.#visit(upstream, false);
    this.shape = this.shape.with('end of upstream');
  }

  #note(tag: string, callbacks: readonly BoundCallback[] | undefined, list: BoundCallback[]): void {
    let shape = this.shape.with(tag);
    for (const callback of callbacks ?? []) {
      list.push(callback);
      shape = shape.with(textOf(callback));
      const { state, takesIndex } = callback;
      if (takesIndex) shape = shape.with('with its index');
      if (state) shape = shape.with('using').with(this.#noteState(state));
    }
    this.shape = shape;
  }

  /** Gives its part of the shape. */
  #noteState(state: State): string {
    this.hasState = true;
    this.clones ||= !('init' in state);
    return 'init' in state ? textOf(state.init) : 'a clone';
  }
}

const textOf = (callback: BoundCallback): string => Function.prototype.toString.call(callback.fn);
