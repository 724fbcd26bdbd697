import { findGlobal, isStandardGlobal } from '../references/globals.js';
import { isNative, nameOf, sourceOf } from '../reflect.js';
import type { Closures } from '../types.js';
import { checkValue, type Linker } from '../values/index.js';
import { CapturedCallbacks } from './capture.js';
import { CaptureGraph } from './graph.js';
import { type ClosuresOptions, CaptureCache } from './cache.js';
import { foreignUrlOf } from './origin.js';
import { linkInValue } from './sender.js';
import { Snapshot } from './snapshot.js';

/**
 * Makes the sending side of closures for one thread. Nothing is loaded until it is used.
 *
 * @example
 * const closures = createClosures({ evaluate, scopeReader, loadParser: () => parser });
 * const packet = closures.capture([{ fn: (x) => x * factor, method: 'map', arity: 1 }]).pack();
 */
export function createClosures(options: ClosuresOptions): Closures {
  const cache = new CaptureCache(options);
  const checker = checkingLinker(cache);
  return {
    capture: (callbacks, options = {}) => new CapturedCallbacks(cache, callbacks, options),
    warn: cache.warn,
    isFromPackage(fn) {
      if (isNative(sourceOf(fn))) return true;
      return foreignUrlOf(new CaptureGraph(cache, new Snapshot(cache)), fn) !== undefined;
    },
    checkValue: (value, place) => checkValue(value, place, checker),
    isTrivial(fn) {
      if (isNative(sourceOf(fn)))
        return /^(Math|Number|Boolean|is)/.test(findGlobal(fn)?.path[0] ?? '');
      return hasParser(cache) && cache.textOf(fn).analysis?.isTrivial === true;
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

/** Refuses what a run's wire would refuse, but sends nothing. */
function checkingLinker(cache: CaptureCache): Linker {
  return {
    link(value, path, role) {
      if (role === 'class' && (cache.checked.has(value) || !hasParser(cache))) return true;
      const graph = new CaptureGraph(cache, new Snapshot(cache));
      graph.mayWait = false;
      const link = linkInValue(graph, value, path, role);
      if (link && role === 'class') cache.checked.add(value);
      return link;
    },
    prepare: () => undefined,
    resolve: () => undefined,
  };
}

function hasParser(cache: CaptureCache): boolean {
  // The next capture tries again, and reports the failure.
  cache.loadParser()?.catch(() => {});
  return cache.parser !== undefined;
}
