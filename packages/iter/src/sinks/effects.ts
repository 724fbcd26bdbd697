import type { BoundCallback } from '../flow/callback.js';
import { has, Trait, type Flow } from '../flow/flow.js';
import type { Sink } from '../flow/sink.js';

/** Runs the pipeline for its effects alone. */
export const discard: Sink<null, undefined> = {
  tag: 'discard',
  empty: 'null',
  emit: (_code, loop) => loop(() => ''),
  seed: () => null,
  merge: () => {},
  finish: () => undefined,
};

/** A callback that is run for its effects, unless those may all be writes to a writable view. */
export const forEffects = (f: BoundCallback, flow: Flow): BoundCallback => ({
  ...f,
  dropsResult: !has(flow, Trait.Writable),
});

export const forEach = (f: BoundCallback): Sink<null, undefined> => ({
  ...discard,
  tag: 'forEach',
  callbacks: [f],
  emit: (code, loop) => loop((item) => code.call(0, [item], () => '')),
});
