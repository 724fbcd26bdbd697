// Under NODE_V8_COVERAGE, as with c8 and `node --test`, what ran as a copy counts for its original.
import { readAtExit } from '../threads/worker-events.js';
import type { mergeCounts } from './merge.js';
import type { ScriptCounts, takeCounts } from './translate.js';

/** The code that does the work, which loads only if it is needed. */
export interface Counting {
  readonly takeCounts: typeof takeCounts;
  readonly mergeCounts: typeof mergeCounts;
}

/** A worker that is stuck never answers. */
const PATIENCE_MS = 2000;

const threads = (): typeof import('node:worker_threads') =>
  process.getBuiltinModule('node:worker_threads');

function coverageFolder(): string | undefined {
  const folder = process.env['NODE_V8_COVERAGE'];
  return folder ? process.getBuiltinModule('node:path').resolve(folder) : undefined;
}

const channelOf = (threadId: number) =>
  new (threads().BroadcastChannel)(`pariter counts ${threadId}`);

/** Makes this worker answer {@link fetchCounts}. */
export function serveCounts(load: () => Counting): void {
  const folder = coverageFolder();
  if (!folder) return;
  const channel = channelOf(threads().threadId).unref();
  channel.onmessage = (event) => {
    const done = (event as { data: Int32Array }).data;
    channel.postMessage(load().takeCounts(folder)?.rebuilt ?? []);
    Atomics.store(done, 0, 1);
    Atomics.notify(done, 0);
  };
}

const fetched: ScriptCounts[] = [];

/** Waits for the counts of a worker that is about to end. */
export function fetchCounts(threadId: number): void {
  if (!coverageFolder()) return;
  const channel = channelOf(threadId);
  const done = new Int32Array(new SharedArrayBuffer(4));
  channel.postMessage(done);
  Atomics.wait(done, 0, 0, PATIENCE_MS);
  const answer = threads().receiveMessageOnPort(channel as never);
  fetched.push(...((answer?.message ?? []) as ScriptCounts[]));
  channel.close();
}

/** Has the counts merged as the process exits, after its workers have been read. */
export function mergeCountsAtExit(load: () => Counting): void {
  const folder = coverageFolder();
  if (folder && threads().isMainThread)
    readAtExit(() => load().mergeCounts(folder, fetched), 'last');
}
