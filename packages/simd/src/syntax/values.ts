import type { Function as FunctionSyntax } from 'acorn';
import type { Graph, Node } from '../typed/graph.js';
import type { Operators } from '../typed/operators.js';
import { Unsupported } from '../unsupported.js';

/** What an expression gives. Only a node exists when the code runs. */
export type Value = Node | Captured | LocalFunction | Unusable;

/** A function, an array or an object from outside. */
export interface Captured {
  readonly op: 'captured';
  readonly value: unknown;
  readonly name: string;
  /** Its number among the values that were looked up. */
  readonly index: number;
}

export interface LocalFunction {
  readonly op: 'function';
  readonly syntax: FunctionSyntax;
  readonly scope: Scope;
}

/** A value that does no harm until it is used. */
export interface Unusable {
  readonly op: 'unusable';
  readonly what: string;
  /** For one that is a number in some lanes and a boolean in others: whether it is truthy. */
  readonly truth?: Node;
}

export interface Variable {
  readonly isConstant: boolean;
}

export interface Scope {
  readonly variables: Map<string, Variable>;
  /** The scope around it, or the captured function whose closure has all further names. */
  readonly outer: Scope | Captured;
}

export const unusable = (what: string): Unusable => ({ op: 'unusable', what });
export const UNDEFINED = unusable('a value that may be undefined');

export const isNode = (value: Value): value is Node => 'inputs' in value;

export function nodeOf(value: Value): Node {
  if (isNode(value)) return value;
  if (value.op === 'unusable') throw new Unsupported(value.what);
  throw new Unsupported(
    `${value.op === 'captured' ? `\`${value.name}\`` : 'a function'}, which is no number`,
  );
}

export const truthOf = (operators: Operators, value: Value): Node =>
  (value.op === 'unusable' && value.truth) || operators.toBoolean(nodeOf(value));

/** `a` in the lanes of `mask`, and `b` in the others. */
export function choose(operators: Operators, mask: Node, a: Value, b: Value): Value {
  const graph: Graph = operators.graph;
  if (a === b) return a;
  if (isNode(a) && isNode(b) && !a.range === !b.range) return graph.select(mask, a, b);
  const lacksTruth = [a, b].find((value) => !isNode(value) && !('truth' in value));
  if (lacksTruth)
    return lacksTruth.op === 'unusable'
      ? lacksTruth
      : unusable('a choice between functions or arrays');
  const truth = graph.select(mask, truthOf(operators, a), truthOf(operators, b));
  return { ...unusable('a value that may be a number or a boolean'), truth };
}
