import { currentCallSite } from '../call-site.js';
import { findGlobal, isStandardGlobal } from '../references/globals.js';
import { isNative, nameOf, sourceOf } from '../reflect.js';
import type { Closures } from '../types.js';
import { type ClosuresOptions, CaptureCache } from './cache.js';
import { isOfCaller } from './origin.js';
import { pendingCapture } from './pending.js';
import { Snapshot } from './snapshot.js';

/**
 * Makes the sending side of closures for one thread. Nothing is loaded until it is used.
 *
 * @example
 * const closures = createClosures({
 *   evaluate, scopeReader, loadParser: () => parser, capturing: () => capturing,
 * });
 * const packet = closures.capture([{ fn: (x) => x * factor, method: 'map', arity: 1 }]).pack();
 */
export function createClosures(options: ClosuresOptions): Closures {
  const cache = new CaptureCache(options);
  return {
    read(callbacks, given) {
      if (!cache.reader.readsAtAnyTime?.() || !cache.hasParser()) return undefined;
      const site = given.site ?? currentCallSite();
      return options.capturing().read(cache, callbacks, { ...given, site });
    },
    capture(callbacks, given = {}) {
      const site = given.site ?? currentCallSite();
      const snapshot = new Snapshot(cache, given.beforeSlowStep);
      const capture = (isInCall: boolean) =>
        options.capturing().capture(cache, callbacks, given, { site, snapshot, isInCall });
      const loading = cache.loadParser();
      if (!loading) return capture(true);
      snapshot.readAhead(callbacks.map(({ fn }) => fn));
      return pendingCapture(loading, () => capture(false));
    },
    warn: cache.warn,
    isFromPackage(fn) {
      if (isNative(sourceOf(fn))) return true;
      const origins = { cache, snapshot: new Snapshot(cache), inlineCallbacks: [] };
      return !isOfCaller(origins, fn, currentCallSite());
    },
    checkValue: (...args) => options.capturing().checkValue(cache, ...args),
    copyCostMs: (value) => options.capturing().estimateCopyMs(value),
    isTrivial(fn) {
      if (isNative(sourceOf(fn)))
        return /^(Math|Number|Boolean|is)/.test(findGlobal(fn)?.path[0] ?? '');
      return cache.hasParser() && cache.textOf(fn).analysis?.isTrivial === true;
    },
    constantKey(fn) {
      const text = cache.parser && cache.textOf(fn);
      if (!text?.analysis || text.analysis.shape) return undefined;
      const { variables } = text.analysis;
      if (variables.length === 0) return nameOf(fn) === '' ? text : fn;
      const usesOnlyBuiltIns = variables.every(
        ({ name, isOwnName }) => !isOwnName && isStandardGlobal(name) && !/^global/.test(name),
      );
      return usesOnlyBuiltIns && cache.selfContained.has(fn) ? fn : undefined;
    },
  };
}
