import type { Callback, Capture, CaptureOptions } from '../types.js';
import { checkValue, estimateCopyMs, type Linker } from '../values/index.js';
import type { CaptureCache } from './cache.js';
import { CapturedCallbacks, type CaptureMoment } from './capture.js';
import { CaptureGraph } from './graph.js';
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

  checkValue: (cache: CaptureCache, value: unknown, place: string): void =>
    checkValue(value, place, checkingLinker(cache)),

  estimateCopyMs,
};

export type Capturing = typeof capturing;

/** Refuses what a run's wire would refuse, but sends nothing. */
function checkingLinker(cache: CaptureCache): Linker {
  return {
    link(value, path, role) {
      if (role === 'class' && (cache.checked.has(value) || !cache.hasParser())) return true;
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
