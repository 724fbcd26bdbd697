import {
  access,
  get,
  inLane,
  int,
  ints,
  leaveUnless,
  LOOP_END,
  LOOP_START,
  op,
  set,
  shuffle,
  when,
} from '../bytes/instructions.js';
import type { Code, Instruction } from '../bytes/instructions.js';
import { Locals } from '../bytes/module.js';
import { bytesOf, INPUT, MOST_PARAMETERS, PARAMETER_BYTES } from '../layout.js';
import { constant, MOST_ITERATIONS, type Graph, type Node } from '../typed/graph.js';
import { INT32, isWithin } from '../typed/range.js';
import { Unsupported } from '../unsupported.js';
import { comparedAs, formOfMask, hasNarrowOp, isBornNarrow, type Form } from './forms.js';
import { formOfArray, gather, lanesOf, loadVector, scale } from './memory.js';

/** A value in lanes. It gives the code that reads each of its vectors. */
export type Vectors = (index: number) => Code;

/** What a program gives if JavaScript has to run the tile. */
export const GAVE_UP = -1;
const GIVE_UP = op('return', int(GAVE_UP));

const BITWISE: Readonly<Record<string, Instruction>> = {
  and: 'v128.and',
  or: 'v128.or',
  xor: 'v128.xor',
  both: 'v128.and',
  either: 'v128.or',
  not: 'v128.not',
};
const NARROW: Readonly<Record<string, Instruction>> = {
  imul: 'i32x4.mul',
  min: 'i32x4.min_s',
  max: 'i32x4.max_s',
  shl: 'i32x4.shl',
  sar: 'i32x4.shr_s',
  shr: 'i32x4.shr_u',
};

/** Turns the typed form into code on vectors. A value is computed only in the forms that something asks for. */
export class Lowering {
  readonly locals = new Locals();
  /** The offset in its tile of the group's first item. */
  readonly offset = this.locals.add('i32');
  /** The literals, by their parameters. */
  readonly constants = new Map<number, number>();
  /** The code that loads the parameters, once for each tile. */
  readonly prologue: Code[] = [];
  readonly #code = new Map<Node, Code[]>();
  readonly #vectors = {
    narrow: new Map<Node | string, Vectors>(),
    wide: new Map<Node | string, Vectors>(),
  };
  /** For each loop: the locals that it carries, each with its next value. */
  readonly #carried = new Map<Node, [local: number, next: Code][]>();
  readonly #deferred: (() => void)[] = [];

  constructor(
    private readonly graph: Graph,
    readonly lanes: number,
  ) {}

  /** The code for one group of items. Ask for the results first. */
  body(): Code {
    const { steps } = this.graph;
    // These can ask for more, so they come before any step's code is read.
    const tests = new Map(
      steps
        .filter(({ op }) => op === 'bail' || op === 'repeat')
        .map((step) => [step, this.#isAny(step.inputs[0]!)]),
    );
    for (const complete of this.#deferred) complete();
    const fuel = new Map(
      steps.filter(({ op }) => op === 'loop').map((loop) => [loop, this.locals.add('i32')]),
    );
    return steps.map((step) => {
      const code = this.#code.get(step) ?? [];
      if (step.op === 'bail') return when(tests.get(step)!, GIVE_UP);
      if (step.op === 'loop') return [code, set(fuel.get(step)!, int(MOST_ITERATIONS)), LOOP_START];
      if (step.op !== 'repeat') return code;
      const [left, carried] = [fuel.get(step.loop!)!, this.#carried.get(step.loop!) ?? []];
      return [
        leaveUnless(tests.get(step)!),
        set(left, op('i32.sub', get(left), int(1))),
        when(op('i32.eqz', get(left)), GIVE_UP),
        // All are read before any is written, since one may be the next value of another.
        carried.map(([, next]) => next),
        carried.map(([local]) => set(local)).reverse(),
        LOOP_END,
      ];
    });
  }

  /** The code that reads each vector of a value, for a whole group. */
  all(node: Node, form: Form): Code[] {
    const vectors = this.#get(node, form);
    return Array.from({ length: this.lanes / lanesOf(form) }, (_, index) => vectors(index));
  }

  #get(node: Node, form: Form): Vectors {
    const key = node.op === 'constant' ? `${node.value} ${1 / node.value!} ${!node.range}` : node;
    let vectors = this.#vectors[form].get(key);
    if (!vectors) this.#vectors[form].set(key, (vectors = this.#make(node, form)));
    return vectors;
  }

  #make(node: Node, form: Form): Vectors {
    if (!node.range) {
      const own = formOfMask(node);
      if (form === own) return this.#compute(node, form);
      const mask = this.#get(node, own);
      if (node.isUniform) return mask;
      return this.#define(node, form, (at) =>
        form === 'narrow'
          ? lowHalves(mask, at)
          : shuffle(mask(at >> 1), mask(at >> 1), at % 2 ? [2, 2, 3, 3] : [0, 0, 1, 1]),
      );
    }
    if (form === 'narrow')
      return hasNarrowOp(node) ? this.#compute(node, form) : this.#truncate(node);
    if (!isBornNarrow(node)) return this.#compute(node, form);
    const whole = this.#get(node, 'narrow');
    const convert = `f64x2.convert_low_i32x4_${isWithin(node.range, INT32) ? 's' : 'u'}` as const;
    return this.#define(node, form, (at) =>
      op(convert, at % 2 ? shuffle(whole(at >> 1), whole(at >> 1), [2, 3, 2, 3]) : whole(at >> 1)),
    );
  }

  /** `x | 0`. Added to 1.5 * 2^52, a whole number below 2^51 stands in the float's low bits. */
  #truncate(node: Node): Vectors {
    const { range } = node;
    const float = (value: number): Code => this.#get(constant(value), 'wide')(0);
    const step = (make: Vectors): Vectors => this.#define(node, 'wide', make);
    const x = this.#get(node, 'wide');
    const whole = range!.isWhole ? x : step((at) => op('f64x2.trunc', x(at)));
    let small = whole;
    if (!(Math.max(-range!.min, range!.max) < 2 ** 51)) {
      const wraps: Vectors = (at) => op('f64x2.floor', op('f64x2.mul', whole(at), float(2 ** -32)));
      const rest = step((at) =>
        op('f64x2.sub', whole(at), op('f64x2.mul', wraps(at), float(2 ** 32))),
      );
      small = (at) => op('v128.and', rest(at), op('f64x2.eq', rest(at), rest(at)));
    }
    const shifted = step((at) => op('f64x2.add', small(at), float(1.5 * 2 ** 52)));
    return this.#define(node, 'narrow', (at) => lowHalves(shifted, at));
  }

  /** Computes a value in a form for which its operation has instructions. */
  #compute(node: Node, form: Form): Vectors {
    const { inputs } = node;
    const define = (make: Vectors): Vectors => this.#define(node, form, make);
    const each = (name: Instruction, operands = inputs): Vectors => {
      const given = operands.map((input) => this.#get(input, form));
      return define((at) => op(name, ...given.map((vectors) => vectors(at))));
    };
    switch (node.op) {
      case 'constant':
      case 'parameter':
        return this.#load(node, form);
      case 'same':
        return this.#get(inputs[0]!, form);
      case 'carried':
        return this.#carry(node, form);
      case 'offset':
        return define((at) =>
          op(
            'i32x4.add',
            op('i32x4.splat', get(this.offset)),
            ints([0, 1, 2, 3].map((lane) => 4 * at + lane)),
          ),
        );
      case 'item':
        return define((at) =>
          loadVector(
            node.array!,
            scale(node.array!, get(this.offset)),
            INPUT + at * lanesOf(form) * bytesOf(node.array!),
          ),
        );
      case 'element':
        return this.#gather(node);
      case 'any': {
        const isAny = this.#isAny(inputs[0]!);
        return define(() => op('i32x4.splat', op('i32.sub', int(0), isAny)));
      }
      case 'select': {
        const [mask, a, b] = inputs as [Node, Node, Node];
        if (b.op === 'constant' && Object.is(b.value, 0)) return each('v128.and', [a, mask]);
        return each('v128.bitselect', [a, b, mask]);
      }
      case 'lt':
      case 'le':
      case 'eq': {
        if (form === 'wide') return each(`f64x2.${node.op}`);
        return each(
          node.op === 'eq'
            ? 'i32x4.eq'
            : `i32x4.${node.op}_${comparedAs(node) === 'signed' ? 's' : 'u'}`,
        );
      }
      case 'shl':
      case 'sar':
      case 'shr': {
        const [value, by] = inputs as [Node, Node];
        const bits = this.#get(value, form);
        const count = by.op === 'constant' ? int(by.value! & 31) : laneOf(this.#get(by, form), 0);
        return by.op === 'constant' && (by.value! & 31) === 0
          ? bits
          : define((at) => op(NARROW[node.op]!, bits(at), count));
      }
      case 'fround': {
        const x = this.#get(inputs[0]!, form);
        return define((at) => op('f64x2.promote_low_f32x4', op('f32x4.demote_f64x2_zero', x(at))));
      }
      case 'withSign': {
        const [size, signed, sign] = [...inputs, constant(-0)].map((input) =>
          this.#get(input, form),
        ) as [Vectors, Vectors, Vectors];
        return define((at) => op('v128.or', size(at), op('v128.and', signed(at), sign(at))));
      }
      case 'or':
        if (inputs[1]!.op === 'constant' && inputs[1]!.value === 0)
          return this.#get(inputs[0]!, form);
    }
    const name =
      BITWISE[node.op] ??
      (form === 'wide' ? `f64x2.${node.op}` : (NARROW[node.op] ?? `i32x4.${node.op}`));
    return each(name as Instruction);
  }

  /** Keeps each vector in a local, which is set at the node's place in the code. */
  #define(node: Node, form: Form, make: Vectors): Vectors {
    const { locals, read } = this.#allocate(node, form);
    const code = locals.map((local, at) => set(local, make(at)));
    this.#codeOf(node).push(code);
    return read;
  }

  #allocate({ isUniform }: Node, form: Form): { locals: number[]; read: Vectors } {
    const locals = Array.from({ length: isUniform ? 1 : this.lanes / lanesOf(form) }, () =>
      this.locals.add('v128'),
    );
    return { locals, read: (at) => get(locals[at % locals.length]!) };
  }

  #codeOf(node: Node): Code[] {
    if (node.op === 'constant' || node.op === 'parameter') return this.prologue;
    if (!this.#code.has(node)) this.#code.set(node, []);
    return this.#code.get(node)!;
  }

  /** Literals are loaded too, since engines build a constant vector anew at each use. */
  #load(node: Node, form: Form): Vectors {
    let parameter = node.value!;
    if (node.op === 'constant') {
      parameter = this.graph.parameterCount++;
      if (parameter >= MOST_PARAMETERS) throw new Unsupported('the number of its literals');
      this.constants.set(parameter, node.value!);
    }
    const address = parameter * PARAMETER_BYTES;
    const isFloat = form === 'wide' && node.range;
    return this.#define(node, form, () =>
      isFloat
        ? access('v128.load64_splat', address, int(0))
        : access('v128.load32_splat', address + 8, int(0)),
    );
  }

  #carry(node: Node, form: Form): Vectors {
    const { locals, read } = this.#allocate(node, form);
    const loop = node.loop!;
    // Later, since its next value is made from itself.
    this.#deferred.push(() => {
      const [first, next] = node.inputs.map((input) => this.#get(input, form)) as [
        Vectors,
        Vectors,
      ];
      this.#codeOf(loop).push(locals.map((local, at) => set(local, first(at))));
      const moves = locals.map((local, at): [number, Code] => [local, next(at)]);
      this.#carried.set(loop, [...(this.#carried.get(loop) ?? []), ...moves]);
    });
    return read;
  }

  #gather(node: Node): Vectors {
    const array = node.array!;
    const [start, index] = node.inputs.map((input) => this.#get(input, 'narrow')) as [
      Vectors,
      Vectors,
    ];
    const shift = int(Math.log2(bytesOf(array)));
    const addresses = this.#define(node, 'narrow', (at) =>
      op('i32x4.add', start(at), op('i32x4.shl', index(at), shift)),
    );
    const form = formOfArray(array);
    const length = node.isUniform ? 1 : lanesOf(form);
    return this.#define(node, form, (at) =>
      gather(
        array,
        Array.from({ length }, (_, lane) => laneOf(addresses, at * length + lane)),
      ),
    );
  }

  /** An i32 that is 1 if the mask is true in any lane. */
  #isAny(mask: Node): Code {
    const vectors = this.all(mask, formOfMask(mask)).slice(0, mask.isUniform ? 1 : undefined);
    return op(
      'v128.any_true',
      vectors.reduce((a, b) => op('v128.or', a, b)),
    );
  }
}

/** Narrow vector number `at`, from the low halves of the wide lanes. */
const lowHalves = (wide: Vectors, at: number): Code =>
  shuffle(wide(2 * at), wide(2 * at + 1), [0, 2, 4, 6]);

const laneOf = (narrow: Vectors, lane: number): Code =>
  inLane(op('i32x4.extract_lane', narrow(lane >> 2)), lane % 4);
