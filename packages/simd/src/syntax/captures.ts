import { builtInOf } from '../typed/built-ins.js';
import { constant, type Graph, type Node } from '../typed/graph.js';
import { rangeAround, spanning, UINT32 } from '../typed/range.js';
import type { ArrayName, ClosureReader, NumberArray, Program } from '../types.js';
import { Unsupported } from '../unsupported.js';
import type { Captured, Value } from './values.js';

/** One read of a value from outside. Without `from` it is a root: a callback or a bound of a range. */
interface LookUp {
  readonly from: number | undefined;
  readonly step: 'root' | 'variable' | 'member';
  readonly key: string;
  /** All that the code assumes of the value. */
  readonly kind: string;
  /** The parameter that holds the number, or the array's address. */
  parameter?: number;
}

/** What a compilation read from outside, in order. The code is right wherever these are of the same kinds. */
export type Assumptions = readonly LookUp[];

const FLAG = spanning([0, 1], true);
const MISSING = Symbol('missing');
/** A longer plain array would take long to check on every run. */
const LONGEST_LIST = 4096;

/** The kind of typed array that can hold an array's elements. */
export function arrayNameOf(value: unknown): ArrayName | undefined {
  if (Array.isArray(value)) {
    const isNumbers =
      value.length <= LONGEST_LIST && Array.from(value).every((x) => typeof x === 'number');
    return isNumbers ? 'Float64Array' : undefined;
  }
  const name = ArrayBuffer.isView(value) ? (value as Uint8Array)[Symbol.toStringTag] : '';
  return /^(Int|Uint|Float(32|64))/.test(name) ? (name as ArrayName) : undefined;
}

function kindOf(value: unknown, reader: ClosureReader): string {
  if (value === MISSING) return 'missing';
  if (typeof value === 'number') return Object.values(rangeAround(value)).join();
  if (typeof value !== 'function')
    return arrayNameOf(value) ?? (value === null ? 'null' : typeof value);
  return (
    builtInOf(value)?.name ??
    (reader.syntaxOf(value) ? Function.prototype.toString.call(value) : 'function')
  );
}

function read(
  { from, step, key }: Omit<LookUp, 'kind'>,
  values: readonly unknown[],
  roots: readonly unknown[],
  reader: ClosureReader,
): unknown {
  if (from === undefined) return roots[Number(key)];
  const holder = values[from] as object;
  if (step === 'member' && key === 'length' && arrayNameOf(holder))
    return (holder as NumberArray).length;
  const found =
    step === 'member'
      ? reader.memberOf(holder, key)
      : (reader.variableOf(holder, key) ?? reader.memberOf(globalThis, key));
  return found ? found.value : MISSING;
}

/** The data for code that was compiled under these assumptions. Undefined if they do not hold. */
export function bind(
  assumptions: Assumptions,
  roots: readonly unknown[],
  reader: ClosureReader,
): (Pick<Program, 'tables'> & { parameters: number[] }) | undefined {
  const values: unknown[] = [];
  const parameters: number[] = [];
  const tables: Program['tables'][number][] = [];
  for (const lookUp of assumptions) {
    const value = read(lookUp, values, roots, reader);
    if (kindOf(value, reader) !== lookUp.kind) return undefined;
    values.push(value);
    const { parameter } = lookUp;
    if (parameter === undefined) continue;
    if (typeof value !== 'object') parameters[parameter] = Number(value);
    else
      tables.push({
        values: Array.isArray(value) ? Float64Array.from(value) : (value as NumberArray),
        address: parameter,
      });
  }
  return { parameters, tables };
}

/** Turns the values that callbacks read from outside into parameters, and notes each read. */
export class Captures {
  readonly assumptions: LookUp[] = [];
  readonly #values: unknown[] = [];
  readonly #known = new Map<string, Value>();

  constructor(
    private readonly graph: Graph,
    private readonly roots: readonly unknown[],
    readonly reader: ClosureReader,
  ) {}

  root(index: number): Value {
    const { name = '' } = Object(this.roots[index]) as { name?: string };
    return this.#lookUp({ from: undefined, step: 'root', key: `${index}` }, name || 'the callback');
  }

  variable(fn: Captured, name: string): Value {
    return this.#lookUp({ from: fn.index, step: 'variable', key: name }, name);
  }

  member(object: Captured, key: string): Value {
    if (Object(object.value) !== object.value) throw new Unsupported(`\`${object.name}.${key}\``);
    return this.#lookUp({ from: object.index, step: 'member', key }, `${object.name}.${key}`);
  }

  addressOf({ index }: Captured): Node {
    const lookUp = this.assumptions[index]!;
    const address = this.graph.parameter(UINT32, lookUp.parameter);
    lookUp.parameter = address.value!;
    return address;
  }

  #lookUp(step: Omit<LookUp, 'kind'>, name: string): Value {
    const id = `${step.from} ${step.step} ${step.key}`;
    let known = this.#known.get(id);
    if (!known) this.#known.set(id, (known = this.#add(step, name)));
    // A comparison is a step, which the analysis of a loop may throw away, so it is not kept.
    const isFlag = known.op === 'parameter' && known.range === FLAG;
    return isFlag ? this.graph.compare('lt', constant(0), known as Node) : known;
  }

  #add(step: Omit<LookUp, 'kind'>, name: string): Value {
    const value = read(step, this.#values, this.roots, this.reader);
    const lookUp: LookUp = { ...step, kind: kindOf(value, this.reader) };
    this.assumptions.push(lookUp);
    const index = this.#values.push(value) - 1;
    if (value === MISSING) throw new Unsupported(`\`${name}\``);
    if (typeof value !== 'number' && typeof value !== 'boolean')
      return { op: 'captured', value, name, index };
    const parameter = this.graph.parameter(typeof value === 'number' ? rangeAround(value) : FLAG);
    lookUp.parameter = parameter.value!;
    return parameter;
  }
}
