import type { Segment } from '../../compile/segment.js';
import { currentPlatform } from '../../platform.js';
import { defaultSettings, type Settings } from '../../settings.js';

/** So many runs of one shape at once are the levels of a recursion, or a busy server's requests. */
const MANY_RUNS = 16;
const FEW_ITEMS = 256;

/**
 * Whether a short async run should keep to the caller, since others like it can occupy the workers.
 * Capturing its callbacks would cost many times what a level of a recursion does.
 */
export function isOneOfMany({ isAsync, shape, flow }: Segment, settings: Settings): boolean {
  if (!isAsync || shape.runs <= MANY_RUNS) return false;
  if (currentPlatform().offloadsByDefault || settings.provider?.openQueue) return false;
  return settings.params === defaultSettings.params && (flow.count ?? Infinity) <= FEW_ITEMS;
}
