import type { Fallibility } from '@pariter/fallible';
import { Segment } from '../compile/segment.js';
import type { Flow } from '../flow/flow.js';
import type { Sink } from '../flow/sink.js';
import type { Settings } from '../settings.js';
import { Run } from './run.js';
import { TotalOutlet } from './total-outlet.js';

/** A terminal's flow, and what it does with the items. */
export type Task = readonly [flow: Flow, sink: Sink];

/** Runs a terminal. Whatever goes wrong, also in `makeTask`, rejects the promise. */
export function execute(
  makeTask: () => Task,
  settings: Settings,
  fallibility: Fallibility,
): Promise<unknown> {
  return new Promise((resolve, reject) => {
    const [flow, sink] = makeTask();
    const outlet = new TotalOutlet(flow, sink);
    new Run(new Segment(flow, sink), settings, {
      outlet,
      isServed: false,
      poll: (host) => outlet.poll(host),
      settle(failure) {
        try {
          if (failure?.kind === 'threw') throw failure.value;
          if (failure?.kind === 'failed') resolve(fallibility.fail(failure.value));
          else resolve(fallibility.succeed(sink.finish(outlet.total)));
        } catch (error) {
          reject(error);
        }
      },
    }).start();
  });
}
