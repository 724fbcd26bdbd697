import type { WorkerProvider } from '@pariter/core';
import type { Segment } from '../compile/segment.js';
import type { Settings } from '../settings.js';
import { isRepeatable } from './repeatable.js';

/**
 * A run's settings under `PARITER_VERIFY`. A worker repeats all that the caller runs. What cannot be
 * run twice is left to workers alone.
 */
export function verifying(
  settings: Settings,
  segment: Segment,
  provider: WorkerProvider,
): Settings {
  if (settings.params.isSequential || provider.threadCount === 0 || provider.openQueue)
    return settings;
  const offload = settings.offload || !isRepeatable(segment);
  return { ...settings, verify: true, offload, simd: false };
}
