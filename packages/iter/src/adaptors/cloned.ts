import { stage, stageOp } from '../flow/build.js';
import { Trait, type Flow } from '../flow/flow.js';

const op = stageOp('cloned', (code, item, next) =>
  code.bind('copy', `typeof ${item} === 'object' ? env.thread.clone(${item}) : ${item}`, next),
);

export const cloned = (input: Flow): Flow =>
  stage(op, input, { traits: Trait.Transforms | Trait.Costly | Trait.Clones });
