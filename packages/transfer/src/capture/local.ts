import { type Part, slotsOf } from '../bundle.js';
import { createReviveCache } from '../revive/cache.js';
import { PartBuilder } from '../revive/part-builder.js';
import type { AnyFunction, Callback, LocalCallbacks } from '../types.js';
import type { CaptureGraph } from './graph.js';

/**
 * Rebuilds the callbacks on their own thread, around the values that their variables had. Data,
 * classes and references stay what they are, and so does anything else that a copy could not replace.
 */
export function rebuildLocally(
  graph: CaptureGraph,
  callbacks: readonly Callback[],
): LocalCallbacks {
  // Describing is final only once a worker has been told, since packing may yet find more.
  const parts = graph.nodes.map((node, index) => graph.parts[index] ?? node.describe());
  const isRebuilt = (part: Part, index: number): boolean => {
    if (part.kind === 'members') return !part.isGlobal && !part.keepsState;
    // Only the original can name the original class's private members.
    if (graph.nodes[index]!.analysis?.usesOuterPrivates) return false;
    if (part.kind !== 'function' || graph.nodes[index]!.hasIdentity) return false;
    // Originals that are kept assign to the real variable, so all its users must be originals.
    return !slotsOf(part).some((slot) => 'part' in slot && parts[slot.part]!.kind === 'cell');
  };
  const original = (index: number): object | undefined =>
    isRebuilt(parts[index]!, index) ? undefined : (graph.nodes[index]!.value as object);
  const data = (): unknown[] => graph.data.map(({ value }) => value);
  const builder = new PartBuilder(
    (graph.cache.reviveCache ??= createReviveCache(graph.cache)),
    original,
  );
  const slots = callbacks.map(({ fn }) => graph.slotOf(fn));
  builder.add(
    parts,
    slots.flatMap((slot) => ('part' in slot ? slot.part : [])),
    0,
    data,
  );
  return {
    functions: slots.map((slot) => builder.valueOf(slot) as AnyFunction),
    release: () => builder.leases.release(),
  };
}
