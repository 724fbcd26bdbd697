import { FIRST_POSITION, LAST_OFFSET, MOST_LANES, TILE } from '../layout.js';
import { constant, TRUE, type Graph, type Node } from '../typed/graph.js';
import type { Operators } from '../typed/operators.js';
import { elementRange, isWithin, spanning } from '../typed/range.js';
import type { ArrayName, NumericPipeline } from '../types.js';
import { Unsupported } from '../unsupported.js';
import type { Captures } from './captures.js';
import { Control } from './control.js';
import { Translator } from './translator.js';
import { nodeOf, truthOf, type Value } from './values.js';

/** What the code does with a group of items, once it has computed them. */
export interface Results {
  /** What to store, if anything. */
  readonly value: Node | undefined;
  /** The items that count. */
  readonly kept: Node;
}

/** The values that a pipeline's code depends on, in the order in which it asks `Captures` for them. */
export const rootsOf = ({ source, positions, stages }: NumericPipeline): unknown[] => [
  ...stages.map(({ fn }) => fn),
  positions,
  ...(typeof source === 'string' ? [] : [source.start, source.step]),
];

/** Whether the source is the positions themselves. */
export const isPositions = (source: NumericPipeline['source']): boolean =>
  typeof source !== 'string' && source.start === 0 && source.step === 1;

/** Writes the whole pipeline into the graph, for one group of items. */
export function translate(pipeline: NumericPipeline, graph: Graph, captures: Captures): Results {
  const { source, stages } = pipeline;
  const control = new Control(graph);
  const translator = new Translator(control, captures);
  const bound = (index: number): Node => nodeOf(captures.root(stages.length + index));

  const offset = graph.add('offset', [], spanning([0, TILE + MOST_LANES], true), {
    isUniform: false,
  });
  const lastOffset = graph.parameter(spanning([0, TILE], true), LAST_OFFSET);
  const positions = spanning([0, bound(0).range!.max], true);
  const first = graph.parameter(positions, FIRST_POSITION);
  const position = graph.narrow(
    graph.apply('add', first, graph.apply('min', offset, lastOffset)),
    positions,
  );

  let item: Value = position;
  if (typeof source === 'string')
    item = graph.add('item', [], elementRange(source), { array: source, isUniform: false });
  else if (!isPositions(source))
    item = graph.apply('add', bound(1), graph.apply('mul', position, bound(2)));

  stages.forEach(({ kind, takesIndex }, index) => {
    const result = translator.call(captures.root(index), takesIndex ? [item, position] : [item]);
    if (kind === 'map') item = nodeOf(result);
    else control.entered = graph.both(control.entered, truthOf(control.operators, result));
  });
  const isReal = graph.compare('le', offset, lastOffset);
  return finish(pipeline, control, nodeOf(item), isReal);
}

/** `isReal` is false for the copies that fill up a tile's last group. */
function finish(
  { terminal }: NumericPipeline,
  { graph, operators, entered }: Control,
  item: Node,
  isReal: Node,
): Results {
  const kept = entered === TRUE ? TRUE : graph.both(entered, isReal);
  if (terminal === 'count') return { value: undefined, kept };
  if (terminal.endsWith('Array'))
    return { value: toElement(operators, terminal as ArrayName, item), kept };
  if (!item.range) throw new Unsupported(`${terminal} of booleans`);
  // A total starts at 0, and so is never -0, which adding 0 would change.
  if (terminal === 'sum') return { value: graph.select(entered, item, constant(0)), kept: TRUE };
  // Which NaN comes first is left to JavaScript.
  operators.require(graph.compare('eq', item, item));
  return {
    value: graph.select(entered, item, constant(terminal === 'min' ? Infinity : -Infinity)),
    kept: entered,
  };
}

/** For the narrow arrays, a number that their bits hold without a sign. */
function toElement(operators: Operators, array: ArrayName, item: Node): Node {
  const value = operators.toNumber(item);
  if (array === 'Uint8ClampedArray') return operators.clamp(value);
  if (!/8|16/.test(array)) return value;
  const bits = elementRange(array.includes('8') ? 'Uint8Array' : 'Uint16Array');
  return isWithin(value.range!, bits)
    ? value
    : operators.graph.apply('and', value, constant(bits.max));
}
