// A loop goes on until its last lane has left. Lanes that have left compute on, with no meaning, and
// only the values that are read after the loop are kept from that.
import { constant, FALSE, MOST_ITERATIONS, TRUE, type Node, type Type } from '../typed/graph.js';
import { isWithin, spanning, union, widened, type Range } from '../typed/range.js';
import type { Control, Path, Target } from './control.js';
import { isNode, unusable, type Value, type Variable } from './values.js';

const CHANGES_TYPE = unusable('a variable that changes its type in a loop');
/** After this many tries at a variable's exact range, a wide one is taken. */
const EXACT_PASSES = 2;

/** Repeats `iteration` for as long as some lane reaches its end. Lanes leave it by jumps. */
export function repeat(control: Control, iteration: () => void): void {
  const { graph, path: entry, entered, jumps, running } = control;
  const isAnyRunning = graph.any(running);
  const firstStep = graph.steps.length;
  /** The variables that it changes. Undefined for one that cannot be carried. */
  const types = new Map<Variable, Type | undefined>();
  let leavesTogether = true;

  // Each pass assumes types for those, and is thrown away if they prove too narrow.
  for (let pass = 0; ; pass++) {
    graph.steps.length = firstStep;
    const loop = graph.add('loop', [], undefined);
    const alive = leavesTogether
      ? running
      : graph.carry(loop, running, { range: undefined, isUniform: false });
    const start = new Map(entry.values);
    for (const [variable, type] of types) {
      start.set(
        variable,
        type ? graph.carry(loop, entry.values.get(variable) as Node, type) : CHANGES_TYPE,
      );
    }
    control.path = { lanes: TRUE, values: new Map(start) };
    control.entered = alive;
    control.jumps = new Map();
    iteration();

    const end: Path = control.path;
    const hasWidened = !control.isDead && widenTypes(types, entry.values, start, end.values, pass);
    const hasSplit: boolean = leavesTogether && !end.lanes.isUniform;
    if (hasSplit) leavesTogether = false;
    if (hasWidened || hasSplit) continue;

    for (const [variable, type] of types) {
      const carried = start.get(variable) as Node;
      if (type) carried.inputs.push(control.isDead ? carried : (end.values.get(variable) as Node));
    }
    const goesOn = graph.both(leavesTogether ? isAnyRunning : alive, end.lanes);
    if (!leavesTogether) alive.inputs.push(goesOn);
    const exits = close(
      control,
      { loop, goesOn, alive: leavesTogether ? undefined : alive },
      entry,
    );
    [control.entered, control.jumps] = [entered, jumps];
    control.path = { lanes: FALSE, values: entry.values };
    for (const [target, exit] of exits) control.jump(target, exit);
    return;
  }
}

/** False if the types hold what the iteration leaves in each variable. */
function widenTypes(
  types: Map<Variable, Type | undefined>,
  entry: Path['values'],
  start: Path['values'],
  end: Path['values'],
  pass: number,
): boolean {
  let hasWidened = false;
  for (const [variable, first] of entry) {
    const [before, after] = [start.get(variable)!, end.get(variable)!];
    if (after === before || before === CHANGES_TYPE) continue;
    let type: Type | undefined;
    if (isNode(first) && isNode(before) && isNode(after) && !before.range === !after.range) {
      const needed = before.range && (counterRange(first, before, after) ?? after.range!);
      const holds = !needed || isWithin(needed, before.range!);
      if (types.has(variable) && holds && (after.isUniform || !before.isUniform)) continue;
      const range = holds ? before.range : union(before.range!, needed);
      const isWide = !holds && pass >= EXACT_PASSES;
      type = {
        range: isWide ? widened(range!) : range,
        isUniform: before.isUniform && after.isUniform,
      };
    }
    types.set(variable, type);
    hasWidened = true;
  }
  return hasWidened;
}

/** The range of a whole number to which each iteration only adds another. */
function counterRange(first: Node, before: Node, after: Node): Range | undefined {
  const stepTo = (node: Node, depth: number): Range | undefined => {
    if (node === before) return spanning([0], true);
    const [a, b, c] = node.inputs as [Node, Node, Node];
    if (depth === 0 || !/^(add|sub|select)$/.test(node.op)) return undefined;
    const step = stepTo(node.op === 'select' ? b : a, depth - 1);
    const other = step && (node.op === 'select' ? stepTo(c, depth - 1) : b.range);
    if (!step || !other?.isWhole) return undefined;
    if (node.op === 'select') return union(step, other);
    const [least, most] = node.op === 'add' ? [other.min, other.max] : [-other.max, -other.min];
    return spanning([step.min + least, step.max + most], true);
  };
  const [step, start] = [stepTo(after, 8), first.range!];
  if (!step || !start.isWhole) return undefined;
  const reach = [start.min + step.min * MOST_ITERATIONS, start.max + step.max * MOST_ITERATIONS];
  const range = union(start, spanning(reach, true));
  // Beyond this, sums are rounded.
  return Math.max(-range.min, range.max) < 2 ** 52 ? range : undefined;
}

/** Ends the loop, and gives the path of each jump out of it. `alive` is absent if all lanes leave together. */
function close(
  { graph, jumps }: Control,
  { loop, goesOn, alive }: { loop: Node; goesOn: Node; alive: Node | undefined },
  entry: Path,
): [Target, Path][] {
  const inside = new Set(graph.steps.slice(graph.steps.indexOf(loop)));
  const kept = new Map<Node, Node>();
  for (const { lanes, values } of jumps.values()) {
    for (const node of [lanes, ...values.values()].filter(isNode)) {
      if (!inside.has(node) || kept.has(node)) continue;
      // A lane keeps the value of the last iteration in which it was alive.
      const earlier =
        alive &&
        graph.carry(loop, node.range ? constant(0) : FALSE, {
          range: node.range,
          isUniform: false,
        });
      kept.set(node, earlier ? graph.select(alive, node, earlier) : node);
      earlier?.inputs.push(kept.get(node)!);
    }
  }
  graph.add('repeat', [goesOn], undefined, { loop });

  const after = (node: Node): Node =>
    kept.has(node) ? graph.add('same', [kept.get(node)!], node.range) : node;
  const valueAfter = (value: Value): Value => {
    if (isNode(value)) return after(value);
    return 'truth' in value ? unusable(value.what) : value;
  };
  return [...jumps].map(([target, { lanes, values }]) => [
    target,
    {
      lanes: jumps.size === 1 ? entry.lanes : graph.both(entry.lanes, after(lanes)),
      values: new Map([...values].map(([variable, value]) => [variable, valueAfter(value)])),
    },
  ]);
}
