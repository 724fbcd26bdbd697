// Control flow without branches. Both sides of a branch are computed for all lanes, and masks say
// which lanes each result counts for.
import { FALSE, TRUE, type Graph, type Node } from '../typed/graph.js';
import { Operators } from '../typed/operators.js';
import { choose, type Value, type Variable } from './values.js';

/** The lanes that have come some way through the code, and their variables. */
export interface Path {
  readonly lanes: Node;
  readonly values: Map<Variable, Value>;
}

/** Where a `break`, a `continue` or a `return` goes. */
export type Target = object;

export class Control {
  readonly operators: Operators;
  path: Path = { lanes: TRUE, values: new Map() };
  /** The lanes that entered the current function or iteration. `path.lanes` counts only among these. */
  entered = TRUE;
  /** The paths that wait at each target. */
  jumps = new Map<Target, Path>();

  constructor(readonly graph: Graph) {
    this.operators = new Operators(graph, () => this.running);
  }

  get running(): Node {
    return this.graph.both(this.entered, this.path.lanes);
  }

  /** Whether no lane can be here, as after a `return`. */
  get isDead(): boolean {
    return this.path.lanes === FALSE;
  }

  /** Takes both ways, and joins them. Gives their values joined, if they have any. */
  branch<T extends Value | void>(mask: Node, ifTrue: () => T, ifFalse: () => T): T {
    const { graph, path } = this;
    if (mask.op === 'constant') return mask === TRUE ? ifTrue() : ifFalse();
    const take = (side: Node, run: () => T) => {
      const lanes = graph.both(path.lanes, side);
      this.path = { lanes, values: new Map(path.values) };
      const value = run();
      return { value, end: this.path, isWhole: this.path.lanes === lanes };
    };
    const [a, b] = [take(mask, ifTrue), take(graph.not(mask), ifFalse)];
    this.path = this.#join(mask, a.end, b.end, a.isWhole && b.isWhole ? path.lanes : undefined);
    return (a.value && b.value && choose(this.operators, mask, a.value, b.value)) as T;
  }

  jump(target: Target, path = this.path): void {
    const waiting = this.jumps.get(target);
    if (path.lanes !== FALSE)
      this.jumps.set(target, waiting ? this.#join(path.lanes, path, waiting) : path);
    this.path = { lanes: FALSE, values: new Map(path.values) };
  }

  /** Runs `body`, and goes on with the lanes that reach its end or jump to the target that it is given. */
  block(body: (target: Target) => void): void {
    const [target, { lanes }, before] = [{}, this.path, new Map(this.jumps)];
    body(target);
    this.jump(target);
    const arrived = this.jumps.get(target);
    this.jumps.delete(target);
    const areAllHere = [...this.jumps].every(([other, path]) => before.get(other) === path);
    if (arrived) this.path = areAllHere ? { ...arrived, lanes } : arrived;
  }

  /** Runs a function's body, from which every lane comes back. */
  call(body: (end: Target) => void): void {
    const { entered, path } = this;
    this.entered = this.running;
    this.path = { lanes: TRUE, values: path.values };
    this.block(body);
    this.entered = entered;
    this.path = { lanes: path.lanes, values: this.path.values };
  }

  /** `mask` tells the lanes of `a` from those of `b`. */
  #join(mask: Node, a: Path, b: Path, lanes?: Node): Path {
    if (a.lanes === FALSE || b.lanes === FALSE) return a.lanes === FALSE ? b : a;
    const values = new Map<Variable, Value>();
    for (const [variable, value] of a.values) {
      const other = b.values.get(variable);
      if (other) values.set(variable, choose(this.operators, mask, value, other));
    }
    return { lanes: lanes ?? this.graph.either(a.lanes, b.lanes), values };
  }
}
