import type { Fallibility } from '@pariter/fallible';
import { Segment } from '../compile/segment.js';
import type { Flow } from '../flow/flow.js';
import type { Sink } from '../flow/sink.js';
import type { Settings } from '../settings.js';
import { Run } from './run.js';
import { TotalOutput } from './output.js';

/** A terminal's flow, and what it does with the items. */
export type Terminal = readonly [flow: Flow, sink: Sink];

/** Runs a terminal. Whatever goes wrong, also in `makeTask`, rejects the promise. */
export function execute(
  makeTerminal: () => Terminal,
  settings: Settings,
  fallibility: Fallibility,
): Promise<unknown> {
  return new Promise((resolve, reject) => {
    const [flow, sink] = makeTerminal();
    const output = new TotalOutput(flow, sink);
    new Run(new Segment(flow, sink), settings, {
      output,
      isServed: false,
      poll: (host) => output.poll(host),
      settle(failure) {
        try {
          if (failure?.kind === 'threw') throw failure.value;
          if (failure?.kind === 'failed') resolve(fallibility.fail(failure.value));
          else resolve(fallibility.succeed(sink.finish(output.total)));
        } catch (error) {
          reject(error);
        }
      },
    }).start();
  });
}
