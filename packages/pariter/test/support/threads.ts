import { sharedArray } from 'pariter';

const [CALLER, WORKER] = [0, 1];
/** A run may end before a worker is up if it has fewer items than this, or fails among them. */
const ENOUGH_ITEMS = 100;
/** For each mixed pipeline of this file: how many items the caller and the workers have run. */
const counts: Int32Array[] = [];
let checked = 0;

/** An identity step that holds the caller up until a worker has run an item, so that both take part. */
export function mixed(pipeline) {
  const items = sharedArray(Int32Array, 2);
  counts.push(items);
  return pipeline.map((item) => {
    if (process.getBuiltinModule('node:worker_threads').isMainThread) {
      Atomics.add(items, CALLER, 1);
      Atomics.wait(items, WORKER, 0, 10);
    } else if (Atomics.add(items, WORKER, 1) === 0) {
      Atomics.notify(items, WORKER);
    }
    return item;
  });
}

function expectBothRan(pipelines: Int32Array[]) {
  const sides = pipelines.map((items) => ({
    caller: items[CALLER] > 0,
    worker: items[WORKER] > 0,
  }));
  expect(sides).toContainEqual({ caller: true, worker: true });
}

// The mode must not quietly turn into a run on one side: in any test with enough items, and in
// every file, some pipeline has to run on both.
afterEach(() => {
  const long = counts.slice(checked).filter(([caller, worker]) => caller + worker >= ENOUGH_ITEMS);
  checked = counts.length;
  if (long.length > 0) expectBothRan(long);
});
afterAll(() => {
  if (counts.length > 0) expectBothRan(counts);
});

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
