import type { CallSite } from '../call-site.js';
import { hasGetter } from '../reflect.js';
import type { Callback, Capture, CaptureOptions, Reading } from '../types.js';
import { checkValue, estimateCopyMs, type Linker } from '../values/index.js';
import type { CaptureCache } from './cache.js';
import { CapturedCallbacks, type CaptureMoment } from './capture.js';
import { CaptureGraph, OverBudget } from './graph.js';
import { CallReading } from './reading.js';
import { linkInValue } from './sender.js';
import { Snapshot } from './snapshot.js';

/** The bulk of the sending side. Nothing else imports it, so that it can load late. */
export const capturing = {
  /** Needs the parser. */
  capture: (
    cache: CaptureCache,
    callbacks: readonly Callback[],
    options: CaptureOptions,
    moment: CaptureMoment,
  ): Capture => new CapturedCallbacks(cache, callbacks, options, moment),

  /** Needs the parser. */
  read: (
    cache: CaptureCache,
    callbacks: readonly Callback[],
    options: CaptureOptions & { readonly site: CallSite },
  ): Reading => new CallReading(cache, callbacks, options),

  checkValue(cache: CaptureCache, value: unknown, place: string, mayImport?: () => boolean): void {
    try {
      checkValue(value, place, checkingLinker(cache, value, mayImport));
    } catch (error) {
      if (!(error instanceof OverBudget)) throw error;
    }
  },

  estimateCopyMs,
};

export type Capturing = typeof capturing;

function giveUp(): never {
  throw new OverBudget();
}

/** Refuses what a run's wire would refuse, as far as that is cheap to see. It runs no getter. */
function checkingLinker(cache: CaptureCache, root: unknown, mayImport?: () => boolean): Linker {
  const isUnread = (value: object): boolean => !cache.reader.isProxy?.(value) && hasGetter(value);
  return {
    isOpaque: isUnread,
    symbols: {
      nameOf: (symbol) => (symbol !== root && mayImport?.() ? '#' : undefined),
      named: Symbol,
    },
    link(value, path, role) {
      if (role === 'opaque' && isUnread(value)) return true;
      if (role === 'class' && (cache.checked.has(value) || !cache.hasParser())) return true;
      // Workers that import may have any of the rest.
      if (value !== root && mayImport?.()) giveUp();
      const graph = new CaptureGraph(
        cache,
        new Snapshot(cache, role === 'class' ? giveUp : undefined),
      );
      graph.mayWait = false;
      if (role === 'class') graph.beforeCostlyStep = giveUp;
      let link;
      try {
        link = linkInValue(graph, value, path, role);
      } catch (error) {
        if (!(error instanceof OverBudget)) throw error;
        link = true;
      }
      if (link && role === 'class') cache.checked.add(value);
      return link;
    },
    prepare: () => undefined,
    resolve: () => undefined,
  };
}
