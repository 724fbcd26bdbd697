import { dense, stage, stageOp } from '../flow/build.js';
import { Trait, type Flow } from '../flow/flow.js';

const op = stageOp('enumerate', (code, item, next, position) =>
  code.bind('entry', `[${position}, ${item}]`, next),
);

export const enumerate = (input: Flow): Flow =>
  stage(op, dense(input), { traits: Trait.Positional });
