import type { Access } from '../analysis/types.js';
import type { CaptureGraph } from '../capture/graph.js';
import { isOfCaller } from '../capture/origin.js';
import { refuseAtCall } from '../errors.js';
import type { Callback, CaptureOptions } from '../types.js';
import { Audit, mayWriteIn, refusalOf } from './audit.js';
import { isLostAnyway, isPlainWrite, type LocalWrite } from './local-writes.js';

/**
 * Refuses a write to an outer variable in a callback's own text. `readHelpers` gives the functions
 * that the callbacks name, if they are few. Those may show a named callback's write to be harmless.
 */
export function refuseOwnWrites(
  graph: CaptureGraph,
  callbacks: readonly Callback[],
  { sampleItem, site }: CaptureOptions,
  readHelpers: () => ReadonlyMap<object, unknown> | undefined,
): void {
  const analysisOf = ({ fn }: Callback) => graph.cache.textOf(fn).analysis;
  const writers = callbacks.filter((each) => analysisOf(each)?.accesses.some(mayWriteIn));
  if (writers.length === 0) return;
  graph.snapshot.skipsReceivers = !writers.some((each) =>
    analysisOf(each)!.accesses.some(addsToReceiver),
  );
  const isOwnText = ({ fn }: LocalWrite): boolean =>
    writers.some((each) => each.fn === fn) && isOfCaller(graph, fn, site);
  const findLost = (reads: (fn: object) => boolean): LocalWrite[] => {
    const audit = new Audit(graph, reads);
    audit.enterCallbacks(callbacks, sampleItem);
    return audit.effects.allLost().filter(isPlainWrite).filter(isOwnText);
  };
  const isCallback = (fn: object): boolean => callbacks.some((each) => each.fn === fn);
  const suspects = findLost(isCallback);
  if (suspects.length === 0) return;
  let lost = suspects.find(isLostAnyway);
  const helpers = lost ? undefined : readHelpers();
  if (helpers) [lost] = findLost((fn) => isCallback(fn) || helpers.has(fn));
  if (lost && !lost.target.isReturned) throw refuseAtCall(refusalOf(lost));
}

/** Reading an arrow function's `this` pauses the thread, which only a likely refusal is worth. */
function addsToReceiver({ kind, place: { root, path }, isDropped, storesResult }: Access): boolean {
  if (root !== 'this') return false;
  if (kind === 'call')
    return isDropped && /^(push|unshift|add|splice)$/.test(path.at(-1) as string);
  return kind === 'update' || kind === 'decrease' || (kind === 'set' && !storesResult);
}
