import type { AnyNode, BinaryExpression } from 'acorn';

const NAMES: Readonly<Record<string, string>> = {
  ArrayExpression: 'an array literal',
  ArrayPattern: 'destructuring an array',
  ChainExpression: '`?.`',
  ForInStatement: '`for…in`',
  ForOfStatement: '`for…of`',
  NewExpression: '`new`',
  ObjectExpression: 'an object literal',
  ThisExpression: '`this`',
  TryStatement: '`try`',
};

/** A construct, as a report names it. */
export const describe = ({ type }: AnyNode): string =>
  NAMES[type] ?? `the ${type.replace(/\B[A-Z]/g, ' $&').toLowerCase()}`;

/** Whether this asks for the bundler plugin's probe, which is no function while a callback runs. */
export const isProbeTest = ({ operator, left, right }: BinaryExpression): boolean =>
  /^[!=]=/.test(operator) &&
  [left, right].some(
    (side) =>
      side.type === 'UnaryExpression' &&
      side.operator === 'typeof' &&
      'name' in side.argument &&
      side.argument.name === '$pariter',
  );
