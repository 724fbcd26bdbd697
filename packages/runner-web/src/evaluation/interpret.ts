import type { Evaluate } from '@pariter/transfer';
import Sval from 'sval';

/** Evaluates without generating code, so no Content Security Policy forbids it. It is slow. */
export const interpret: Evaluate = (expression) => {
  const interpreter = new Sval({ sandBox: false });
  interpreter.run(`exports.value = (${expression}\n)`);
  return interpreter.exports.value;
};
