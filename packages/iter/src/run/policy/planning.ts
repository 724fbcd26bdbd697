import { SimdPolicy } from '../../simd/policy.js';
import { Feedback } from '../feedback.js';
import { FirstValues } from '../first-values.js';
import { doubtAboutSource, doubtAboutWindows, needsCaller } from '../item-writes.js';
import { Preparation } from '../preparation.js';
import { startFirstWorkers } from './first-workers.js';
import { TransferCost } from './transfer-cost.js';
import { WorkerCountPolicy } from './worker-count.js';

/** What only a run that may use workers needs. Nothing else imports it, so that it can load late. */
export const planning = {
  doubtAboutSource,
  doubtAboutWindows,
  Feedback,
  FirstValues,
  needsCaller,
  Preparation,
  SimdPolicy,
  startFirstWorkers,
  TransferCost,
  WorkerCountPolicy,
};

export type Planning = typeof planning;
