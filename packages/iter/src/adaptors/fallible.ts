import type { Adapter } from '@pariter/fallible';
import { stage, stageOp } from '../flow/build.js';
import { Trait, type Flow } from '../flow/flow.js';

/** Puts the adapter of a `Result` or an `Option` into the loop. */
export const unwrap = (input: Flow, { tag, emit, transforms }: Adapter): Flow =>
  stage(stageOp(tag, emit), input, {
    traits: Trait.Observed | (transforms ? Trait.Transforms : 0),
  });
