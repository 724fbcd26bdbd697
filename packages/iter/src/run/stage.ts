import type { WorkerProvider } from '@pariter/core';
import type { StreamHost } from '../flow/flow.js';
import type { Platform } from '../platform.js';
import type { Settings } from '../settings.js';
import type { Cast } from './cast.js';
import type { Crew } from './crew.js';
import type { Tally } from './tally.js';

/** A run, as its phases see it. */
export interface Stage extends StreamHost {
  readonly platform: Platform;
  readonly settings: Settings;
  readonly provider: WorkerProvider;
  readonly cast: Cast;
  /** Present if the user wants progress or a report. */
  readonly tally: Tally | undefined;
  /** False if no callback may run on the calling thread. */
  readonly callerWorks: boolean;
  /** Whether this run read its closures for refusals before it began. */
  readonly wasChecked: boolean;
  /** Ends the run at once. */
  fail(error: unknown): void;
  /** Has the caller go on with the callbacks as they were at the capture, which must be ready. */
  rebuild(): void;
  /** The run's workers. Undefined while the callbacks are not ready to be sent. */
  crew(): Crew | undefined;
}
