import { sharedArray } from 'pariter';

/**
 * An identity step that holds the caller up until a worker has run an item, so that both take
 * part. It needs a handful of items; with fewer, the caller may still do them all.
 */
export function mixed(pipeline) {
  const workerSeen = sharedArray(Int32Array, 1);
  return pipeline.map((item) => {
    if (process.getBuiltinModule('node:worker_threads').isMainThread) {
      Atomics.wait(workerSeen, 0, 0, 10);
    } else if (Atomics.exchange(workerSeen, 0, 1) === 0) {
      Atomics.notify(workerSeen, 0);
    }
    return item;
  });
}

/** The ways to share a run. Apply one right after the source. */
export const modes = {
  sequential: (pipeline) => pipeline.numThreads(1),
  auto: (pipeline) => pipeline,
  offloaded: (pipeline) => pipeline.offload(),
  mixed,
};

/** For `describe.each` and `test.each`. */
export const eachMode = Object.entries(modes);

/** Runs a terminal, and gives its result with the run's report. */
export async function reported(pipeline, terminal) {
  let report;
  const result = await terminal(pipeline.onReport((given) => (report = given)));
  return { result, report };
}

/** The threads of a report that ran at least one item. */
export const working = (report) => report.threads.filter((thread) => thread.items > 0);
