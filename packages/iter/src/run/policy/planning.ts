import { SimdPolicy } from '../../simd/policy.js';
import { FirstValues } from '../first-values.js';
import { doubtAboutWindows } from '../item-writes.js';
import { TransferCost } from './transfer-cost.js';
import { WorkerCountPolicy } from './worker-count.js';

/** What only a run that may use workers needs. Nothing else imports it, so that it can load late. */
export const planning = {
  doubtAboutWindows,
  FirstValues,
  SimdPolicy,
  TransferCost,
  WorkerCountPolicy,
};

export type Planning = typeof planning;
