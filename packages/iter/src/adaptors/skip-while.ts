import type { BoundCallback } from '../flow/callback.js';
import type { Flow } from '../flow/flow.js';
import { drain, forward, transformed } from '../flow/transform.js';
import { arrayFlow } from '../sources/array.js';
import { reindex } from './stride.js';
import { takeWhile } from './take-while.js';

const FIRST_BATCH = 64;
const MAX_BATCH = 2 ** 16;

/** Those of `items` before the first that fails `test`, which counts their indices from `first`. */
function passing(items: unknown[], first: number, test: BoundCallback): Flow {
  const numbered = reindex(arrayFlow(items), -first, 1, first + items.length);
  return reindex(takeWhile(numbered, test), first, 1, items.length);
}

/** Threads test one batch at a time, so that `test` is left alone once an item has failed it. */
export function skipWhile(input: Flow, test: BoundCallback): Flow {
  return transformed([input, passing([], 0, test)], undefined, function* (transform) {
    const { host } = transform;
    const reader = transform.open(input);
    for (let skipped = 0; ;) {
      const end = yield* reader.fill(Math.min(FIRST_BATCH + skipped, MAX_BATCH));
      if (end) return end;
      const items = reader.take();
      const passed: unknown[] = [];
      const tests = transform.read(host.internalStream(passing(items, skipped, test)));
      const tested = yield* drain(tests, host, passed);
      if (tested?.halt) return tested;
      skipped += passed.length;
      if (passed.length === items.length) continue;
      yield items.slice(passed.length);
      return yield* forward(reader, transform);
    }
  });
}
