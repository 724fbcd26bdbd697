import type { Fallibility } from '@pariter/fallible';
import { Segment } from '../compile/segment.js';
import { has, Trait, type Flow } from '../flow/flow.js';
import type { Sink } from '../flow/sink.js';
import type { Halt } from '../flow/stream.js';
import { withinStepLimit } from '../limits.js';
import type { Settings } from '../settings.js';
import { Run } from './run.js';
import { TotalOutput } from './output.js';
import { runAsSingleBlock } from './single-block.js';

/** A terminal's flow, and what it does with the items. */
export type Terminal = readonly [flow: Flow, sink: Sink];

/** Runs a terminal. Whatever goes wrong, also in `makeTerminal`, rejects the promise. */
export function execute(
  makeTerminal: () => Terminal,
  settings: Settings,
  fallibility: Fallibility,
): Promise<unknown> {
  return new Promise((resolve, reject) => {
    const segment = withinStepLimit(() => new Segment(...makeTerminal()));
    const { flow, sink } = segment;
    if (!settings.signal) sink.checkCount?.(leastCount(flow));
    const settle = (halt: Halt | undefined, total: unknown): void => {
      try {
        if (halt?.kind === 'threw') throw halt.value;
        if (halt?.kind === 'failed') resolve(fallibility.fail(halt.value));
        else resolve(fallibility.succeed(sink.finish(total)));
      } catch (error) {
        reject(error);
      }
    };
    const piece = runAsSingleBlock(segment, settings);
    if (piece) return settle(piece.halt, piece.acc);
    const output = new TotalOutput(flow, sink);
    new Run(segment, settings, {
      output,
      isServed: false,
      poll: (host, caller) => output.poll(host, caller),
      settle: (failure) => settle(failure, output.total),
    }).start();
  });
}

/** How many items the flow is sure to give, unless a callback throws. */
function leastCount(flow: Flow): number {
  if (has(flow, Trait.Observed | Trait.Ends)) return 0;
  const isUnknown = has(flow, Trait.Sparse | Trait.Expands | Trait.Streamed);
  return flow.count ?? (isUnknown ? 0 : flow.positions);
}
