import type { Bound } from '../flow/callback.js';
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

/** A callback that is run for its effects. Only through a writable view can it change its item. */
export const forEffects = (f: Bound, flow: Flow): Bound => ({
  ...f,
  itemIsReadOnly: !has(flow, Trait.Writable),
});

export const forEach = (f: Bound): Sink<null, undefined> => ({
  ...discard,
  tag: 'forEach',
  callbacks: [f],
  emit: (code, loop) => loop((item) => code.call(0, [item], () => '')),
});
