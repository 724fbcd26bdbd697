import { SimdPolicy } from '../../simd/policy.js';
import { TransferCost } from './transfer-cost.js';
import { WorkerCountPolicy } from './worker-count.js';

/** What only a run that may use workers needs. Nothing else imports it, so that it can load late. */
export const planning = { SimdPolicy, TransferCost, WorkerCountPolicy };

export type Planning = typeof planning;
