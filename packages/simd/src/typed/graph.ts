// The typed form: straight code without branches, in which each value is computed once, for all lanes.
import { MOST_PARAMETERS } from '../layout.js';
import type { ArrayName } from '../types.js';
import { Unsupported } from '../unsupported.js';
import { primitives, type PrimitiveName } from './arithmetic.js';
import { exactly, union, type Range } from './range.js';

export type Comparison = 'lt' | 'le' | 'eq';

export type Op =
  | PrimitiveName
  | Comparison
  // On masks. `any` is true in every lane if its input is in some.
  | 'both'
  | 'either'
  | 'not'
  | 'any'
  | 'select'
  // The source's item, its offset in the tile, and an element of a captured array.
  | 'item'
  | 'offset'
  | 'element'
  | 'constant'
  | 'parameter'
  // A value that one iteration of a loop hands to the next. Its inputs are the first and the next.
  | 'carried'
  // Its input, at another place or with a narrower range.
  | 'same'
  // These have no value. `bail` gives the tile up if its mask is true in any lane, and `repeat` goes
  // back to its `loop` on the same condition.
  | 'bail'
  | 'loop'
  | 'repeat';

export interface Type {
  /** Undefined for a mask, which is true or false in each lane. */
  readonly range: Range | undefined;
  /** Whether all lanes have the same value, so that one vector serves for them all. */
  readonly isUniform: boolean;
}

export interface Node extends Type {
  readonly op: Op;
  readonly inputs: Node[];
  /** A constant's value, or a parameter's number. */
  readonly value?: number;
  readonly array?: ArrayName;
  /** The `loop` of a `carried` or a `repeat`. */
  readonly loop?: Node;
}

/** A loop that goes on for longer gives its tile up. That bounds its counters, too. */
export const MOST_ITERATIONS = 2 ** 20;
/** Counting those that the analysis of a loop throws away. */
const MOST_NODES = 50_000;
const MOST_STEPS = 2000;

const maskOf = (value: number): Node => ({
  op: 'constant',
  inputs: [],
  range: undefined,
  isUniform: true,
  value,
});
export const TRUE = maskOf(-1);
export const FALSE = maskOf(0);

export const constant = (value: number): Node => ({
  op: 'constant',
  inputs: [],
  range: exactly(value),
  isUniform: true,
  value,
});

/** Builds the typed form. It computes at once what depends on literals alone. */
export class Graph {
  /** In order. Constants and parameters are not among them. */
  readonly steps: Node[] = [];
  /** The first two are those of the tile. */
  parameterCount = 2;
  #made = 0;

  add(op: Op, inputs: Node[], range: Range | undefined, parts?: Partial<Node>): Node {
    if (++this.#made > MOST_NODES || this.steps.length > MOST_STEPS) {
      throw new Unsupported('its size, with its helpers written out');
    }
    const node = {
      op,
      inputs,
      range,
      isUniform: inputs.every((input) => input.isUniform),
      ...parts,
    };
    this.steps.push(node);
    return node;
  }

  parameter(range: Range, value = this.parameterCount++): Node {
    if (value >= MOST_PARAMETERS / 2) throw new Unsupported('the number of its captured values');
    return { op: 'parameter', inputs: [], range, isUniform: true, value };
  }

  apply(op: PrimitiveName, a: Node, b?: Node): Node {
    const { apply, range } = primitives[op];
    const other = b ?? a;
    if (a.op === 'constant' && other.op === 'constant')
      return constant(apply(a.value!, other.value!));
    return this.add(op, b ? [a, b] : [a], range(a.range!, other.range!));
  }

  compare(op: Comparison, a: Node, b: Node): Node {
    if (a.op !== 'constant' || b.op !== 'constant') return this.add(op, [a, b], undefined);
    const [x, y] = [a.value!, b.value!];
    return { lt: x < y, le: x <= y, eq: x === y }[op] ? TRUE : FALSE;
  }

  both(a: Node, b: Node): Node {
    if (a === TRUE || b === FALSE) return b;
    return b === TRUE || a === FALSE ? a : this.add('both', [a, b], undefined);
  }

  either(a: Node, b: Node): Node {
    if (a === FALSE || b === TRUE) return b;
    return b === FALSE || a === TRUE ? a : this.add('either', [a, b], undefined);
  }

  not(mask: Node): Node {
    if (mask.op === 'constant') return mask === TRUE ? FALSE : TRUE;
    return mask.op === 'not' ? mask.inputs[0]! : this.add('not', [mask], undefined);
  }

  any(mask: Node): Node {
    return mask.isUniform ? mask : this.add('any', [mask], undefined, { isUniform: true });
  }

  select(mask: Node, a: Node, b: Node): Node {
    if (mask === TRUE || a === b) return a;
    if (mask === FALSE) return b;
    if (!a.range && b === FALSE) return this.both(mask, a);
    if (!a.range && a === TRUE) return this.either(mask, b);
    return this.add('select', [mask, a, b], a.range && union(a.range, b.range!));
  }

  /** `node`, which is known to lie in `range`. */
  narrow(node: Node, range: Range): Node {
    return node.op === 'constant' ? node : this.add('same', [node], range);
  }

  /** The caller adds the next value to its inputs, once it has that. */
  carry(loop: Node, first: Node, { range, isUniform }: Type): Node {
    return this.add('carried', [first], range, { loop, isUniform });
  }

  bailIf(mask: Node): void {
    if (mask !== FALSE) this.add('bail', [mask], undefined);
  }
}
