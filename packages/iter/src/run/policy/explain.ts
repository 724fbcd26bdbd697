import type { WorkerCount } from '@pariter/core';
import type { RunContext } from '../context.js';

/** How many workers a phase should have. */
export interface WorkerPlan {
  readonly workers: number;
  /** Whether they were chosen before anything was timed. */
  readonly isGuess: boolean;
  /** What keeps the number from being higher, and the costs of one position that it rests on. */
  readonly reason:
    | { readonly limitedBy: WorkerCount['limitedBy'] | 'analysis'; workMs: number; moveMs: number }
    | undefined;
}

/** A plan in words, for `onReport`. */
export function explain({ workers, reason }: WorkerPlan, run: RunContext): string {
  const count = workers === 1 ? '1 worker' : `${workers} workers`;
  if (run.provider.openQueue) return 'The work went to the workers of a cluster.';
  if (!run.callerWorks) return `The work is offloaded, to ${count}.`;
  if (run.settings.verify) return 'A worker has verified the results, as PARITER_VERIFY asks.';
  if (!reason) {
    const guess = `, though ${count} stood by in case the items were slow`;
    return `The work was too small to share${workers > 0 ? guess : ''}.`;
  }
  const who = workers > 0 ? `Used ${count} and the calling thread` : 'The caller worked alone';
  const limits = {
    limit: `that is the limit of ${run.threads} threads`,
    work: `too little was left to pay for ${workers > 0 ? 'another' : 'waking a worker'}`,
    start: `too little was left to pay for starting ${workers > 0 ? 'another' : 'a'} thread`,
    analysis: 'too little was left to pay for bringing its code to a worker',
    move: `moving an item to a worker and back costs ${duration(reason.moveMs)}`,
  };
  return `${who}: an item takes ${duration(reason.workMs)}, and ${limits[reason.limitedBy]}.`;
}

function duration(ms: number): string {
  const [value, unit] = ms >= 1 ? [ms, 'ms'] : ms >= 1e-3 ? [ms * 1e3, 'µs'] : [ms * 1e6, 'ns'];
  return `about ${Number(value.toPrecision(2))} ${unit}`;
}
