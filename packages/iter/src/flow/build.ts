import type { BoundCallback } from './callback.js';
import {
  has,
  isDense,
  Trait,
  type CodeWriter,
  type Flow,
  type Next,
  type Op,
  type Source,
  type StreamSource,
} from './flow.js';

const NONE: readonly never[] = [];
/** The traits that stay with items as they pass through a stream. */
const HELD_BY_ITEMS =
  Trait.Handles | Trait.Writable | Trait.Unshared | Trait.Views | Trait.Overlaps;

/** The parts of a flow that differ from the usual. */
export interface Parts {
  readonly callbacks?: readonly BoundCallback[];
  readonly args?: readonly number[];
  readonly source?: Source;
  /** Added to those of the inputs. */
  readonly traits?: number;
}

/** A flow of `positions` positions. Every flow is made here, so that all have one shape. */
export function node(op: Op, inputs: readonly Flow[], positions: number, parts: Parts): Flow {
  let traits = parts.traits ?? 0;
  for (const input of inputs) traits |= input.traits;
  const counted = positions < Infinity && !(traits & (Trait.Sparse | Trait.Expands | Trait.Ends));
  return {
    op,
    inputs,
    callbacks: parts.callbacks ?? NONE,
    args: parts.args ?? NONE,
    source: parts.source,
    traits,
    positions,
    count: counted && !(traits & Trait.Streamed) ? positions : undefined,
  };
}

/** A flow with no input. */
export const leaf = (op: Op, positions: number, parts: Parts): Flow =>
  node(op, NONE, positions, parts);

/** `flow`, known to give `count` items. */
export const counted = (flow: Flow, count: number | undefined): Flow => ({ ...flow, count });

/** An operation that handles each item of its one input. */
export function stageOp(
  tag: string,
  emit: (code: CodeWriter, item: string, next: Next, position: string) => string,
): Op {
  return {
    tag,
    emit: (code, position, next) =>
      code.input(0, position, (item) => emit(code, item, next, position)),
  };
}

/** A flow that has the positions of its one input. */
export function stage(op: Op, given: Flow, parts: Parts): Flow {
  const input = indexedFor(parts.callbacks, given);
  const flow = node(op, [input], input.positions, parts);
  const keepsCount = !((parts.traits ?? 0) & (Trait.Sparse | Trait.Expands | Trait.Ends));
  return keepsCount && flow.count !== input.count ? counted(flow, input.count) : flow;
}

/** Reads one item of a leaf's array. */
export const readItem: Op['emit'] = (code, position, next) =>
  code.bind('item', `${code.data()}[${position} - ${code.base()}]`, next);

/** The operation of a leaf whose items arrive in plain arrays. */
const readOp: Op = { tag: 'read', emit: readItem };

/** A flow over a stream, which may be made from the output of `upstream` flows. */
export function streamed(
  upstream: readonly Flow[],
  count: number | undefined,
  connect: StreamSource['connect'],
  reserve?: StreamSource['reserve'],
): Flow {
  const held = upstream.reduce((all, flow) => all | flow.traits, 0) & HELD_BY_ITEMS;
  const runsProgram = upstream.length === 0 && count === undefined;
  const source: Source = { kind: 'stream', upstream, connect, reserve, runsProgram };
  return counted(leaf(readOp, Infinity, { source, traits: Trait.Streamed | held }), count);
}

/** The same items with item n at position n, of which at most `limit` are wanted. */
export function dense(flow: Flow, limit?: number): Flow {
  return isDense(flow) ? flow : streamed([flow], flow.count, (host) => host.stream(flow, limit));
}

/** The same items, with each one's index as its position if one of the callbacks takes that. */
export function indexedFor(callbacks: readonly BoundCallback[] | undefined, flow: Flow): Flow {
  if (!callbacks?.some(({ takesIndex }) => takesIndex)) return flow;
  const indexed = dense(flow);
  return { ...indexed, traits: indexed.traits | Trait.Positional };
}

/**
 * The same items, for a step that must not see any past their end. Threads run ahead of the one
 * that finds the end, so such a step has to wait for the items to come in order.
 */
export function settled(flow: Flow): Flow {
  // A dynamic queue has no order, so nothing in it is past anything.
  if (!has(flow, Trait.Ends) || has(flow, Trait.Handles)) return flow;
  return streamed([flow], flow.count, (host) => host.stream(flow));
}
