// JavaScript's operators and Math's exactly specified functions, made of the graph's primitives.
import type { ArrayName } from '../types.js';
import { Unsupported } from '../unsupported.js';
import type { PrimitiveName } from './arithmetic.js';
import { constant, TRUE, type Graph, type Node } from './graph.js';
import {
  elementRange,
  INT32,
  isFinite,
  isWithin,
  mayBeZero,
  mayHaveSign,
  spanning,
} from './range.js';

const [ZERO, ONE] = [constant(0), constant(1)];
/** Up to here, the quotient of two whole numbers is never rounded up to the next whole one. */
const DIVISIBLE = spanning([-(2 ** 52), 2 ** 52], true, true);

const isPowerOfTwo = ({ op, value }: Node): boolean =>
  op === 'constant' &&
  value! >= 1 &&
  value! <= 2 ** 64 &&
  2 ** Math.round(Math.log2(value!)) === value;

export class Operators {
  /** @param running - Gives the lanes for which JavaScript would evaluate the current expression. */
  constructor(
    readonly graph: Graph,
    private readonly running: () => Node,
  ) {}

  /** Leaves the tile to JavaScript if the condition fails in a lane that is running. */
  require(condition: Node): void {
    const { graph } = this;
    if (condition !== TRUE) graph.bailIf(graph.both(this.running(), graph.not(condition)));
  }

  toNumber(node: Node): Node {
    return node.range ? node : this.graph.select(node, ONE, ZERO);
  }

  toBoolean(node: Node): Node {
    const { graph } = this;
    if (!node.range) return node;
    if (isFinite(node.range)) return graph.not(graph.compare('eq', node, ZERO));
    return graph.compare('lt', ZERO, graph.apply('abs', node));
  }

  /** Undefined for an operator that numbers do not have. */
  binary(operator: string, left: Node, right: Node): Node | undefined {
    const { graph } = this;
    if (/^[!=]==$/.test(operator) && !left.range !== !right.range) {
      throw new Unsupported(`\`${operator}\` between a number and a boolean`);
    }
    const [a, b] = [this.toNumber(left), this.toNumber(right)];
    switch (operator) {
      case '+':
        return graph.apply('add', a, b);
      case '-':
        return graph.apply('sub', a, b);
      case '*':
        return graph.apply('mul', a, b);
      case '/':
        return this.#divide(a, b);
      case '%':
        return this.#remainder(a, b);
      case '**':
        return this.power(a, b);
      case '&':
        return graph.apply('and', a, b);
      case '|':
        return graph.apply('or', a, b);
      case '^':
        return graph.apply('xor', a, b);
      case '<<':
        return this.#shift('shl', a, b);
      case '>>':
        return this.#shift('sar', a, b);
      case '>>>':
        return this.#shift('shr', a, b);
      case '<':
        return graph.compare('lt', a, b);
      case '<=':
        return graph.compare('le', a, b);
      case '>':
        return graph.compare('lt', b, a);
      case '>=':
        return graph.compare('le', b, a);
      case '==':
      case '===':
        return graph.compare('eq', a, b);
      case '!=':
      case '!==':
        return graph.not(graph.compare('eq', a, b));
      default:
        return undefined;
    }
  }

  /** Engines round other powers each in their own way. */
  power(a: Node, b: Node): Node {
    if (b.op === 'constant' && b.value === 2) return this.graph.apply('mul', a, a);
    const value = a.op === 'constant' && b.op === 'constant' ? a.value! ** b.value! : NaN;
    if (
      Number.isSafeInteger(value) ||
      isPowerOfTwo(constant(1 / value)) ||
      isPowerOfTwo(constant(value))
    ) {
      return constant(value);
    }
    throw new Unsupported('a power other than a square');
  }

  /** `Math.min` or `Math.max`. Their rules for NaN and -0 are slow, and most operands need none. */
  extreme(op: 'min' | 'max', a: Node, b: Node): Node {
    const { graph } = this;
    if (isWithin(a.range!, INT32) && isWithin(b.range!, INT32)) return graph.apply(op, a, b);
    for (const [x, bound] of [
      [a, b],
      [b, a],
    ] as const) {
      const range = bound.range!;
      if (isFinite(range) && !mayBeZero(range)) return graph.apply(`p${op}`, x, bound);
      // Adding 0 turns -0 into 0.
      if (op === 'max' && isFinite(range) && !mayHaveSign(range)) {
        return graph.apply('add', graph.apply('pmax', x, bound), ZERO);
      }
    }
    return graph.apply(op, a, b);
  }

  /** `Math.floor`, `Math.ceil` or `Math.trunc`. */
  toWhole(op: 'floor' | 'ceil' | 'trunc', x: Node): Node {
    return x.range!.isWhole ? x : this.graph.apply(op, x);
  }

  /** Halves go up. Adding 0.5 first would round the number just below it to 1. */
  round(x: Node): Node {
    const { graph } = this;
    if (x.range!.isWhole) return x;
    const above = graph.apply('ceil', x);
    const isNearerBelow = graph.compare('lt', x, graph.apply('sub', above, constant(0.5)));
    return graph.apply('sub', above, graph.select(isNearerBelow, ONE, ZERO));
  }

  sign(x: Node): Node {
    const { graph } = this;
    const rest = graph.select(graph.compare('lt', x, ZERO), constant(-1), x);
    return graph.select(graph.compare('lt', ZERO, x), ONE, rest);
  }

  clz32(x: Node): Node {
    const { graph } = this;
    let [bits, count] = [graph.apply('shr', x, ZERO), ZERO];
    for (const width of [16, 8, 4, 2, 1]) {
      const isClear = graph.compare('lt', bits, constant(2 ** (32 - width)));
      const shifted = graph.apply('shr', graph.apply('shl', bits, constant(width)), ZERO);
      count = graph.apply('add', count, graph.select(isClear, constant(width), ZERO));
      bits = graph.select(isClear, shifted, bits);
    }
    return graph.apply('add', count, this.toNumber(graph.compare('eq', bits, ZERO)));
  }

  isFinite(x: Node): Node {
    return this.graph.compare('lt', this.graph.apply('abs', x), constant(Infinity));
  }

  /** What a `Uint8ClampedArray` stores. Adding and taking away 2^52 rounds halves to even, as it does. */
  clamp(x: Node): Node {
    const { graph } = this;
    const byte = elementRange('Uint8Array');
    if (isWithin(x.range!, INT32))
      return graph.apply('min', graph.apply('max', x, ZERO), constant(255));
    const within = graph.apply('pmin', graph.apply('pmax', ZERO, x), constant(255));
    const large = constant(2 ** 52);
    // Through `narrow`, so that the two steps are not taken for arithmetic on whole numbers.
    const shifted = graph.narrow(graph.apply('add', within, large), spanning([0, 2 ** 53], false));
    return graph.narrow(graph.apply('sub', shifted, large), byte);
  }

  /** Any index that JavaScript would give `undefined` for gives the tile up. */
  element(array: ArrayName, address: Node, length: Node, index: Node): Node {
    const { graph } = this;
    const at = graph.apply('shr', index, ZERO);
    const isInside = graph.compare('lt', at, graph.apply('shr', length, ZERO));
    this.require(
      isWithin(index.range!, INT32)
        ? isInside
        : graph.both(isInside, graph.compare('eq', at, index)),
    );
    // Lanes that are not running hold any number, and must not read outside the memory.
    return graph.add('element', [address, graph.select(isInside, at, ZERO)], elementRange(array), {
      array,
    });
  }

  #divide(a: Node, b: Node): Node {
    return isPowerOfTwo(b)
      ? this.graph.apply('mul', a, constant(1 / b.value!))
      : this.graph.apply('div', a, b);
  }

  /** WebAssembly shifts all lanes by one count, so a count for each lane is applied bit by bit. */
  #shift(op: 'shl' | 'sar' | 'shr', a: Node, count: Node): Node {
    const { graph } = this;
    if (count.isUniform) return graph.apply(op, a, count);
    return [1, 2, 4, 8, 16]
      .map(constant)
      .reduce(
        (value, bit) =>
          graph.select(
            this.toBoolean(graph.apply('and', count, bit)),
            graph.apply(op, value, bit),
            value,
          ),
        graph.apply(op, a, ZERO),
      );
  }

  #remainder(a: Node, b: Node): Node {
    const { graph } = this;
    if (a.op === 'constant' && b.op === 'constant') return constant(a.value! % b.value!);
    const [x, y] = [a.range!, b.range!];
    const isSigned = mayHaveSign(x);
    const areWhole = isWithin(x, DIVISIBLE) && isWithin(y, DIVISIBLE);
    if (areWhole && !isSigned && isPowerOfTwo(b) && b.value! <= 2 ** 31) {
      return graph.apply('and', a, constant(b.value! - 1));
    }
    const [size, divisor] = [
      isSigned ? graph.apply('abs', a) : a,
      y.min > 0 ? b : graph.apply('abs', b),
    ];
    const quotient = graph.apply('floor', this.#divide(size, divisor));
    let rest;
    if (areWhole || isPowerOfTwo(b)) {
      if (mayBeZero(y)) this.require(this.toBoolean(b));
      rest = graph.apply('sub', size, this.#inFloats(graph.apply('mul', quotient, divisor)));
    } else {
      rest = this.#restOfFractions(size, divisor, quotient);
    }
    const isWhole = x.isWhole && y.isWhole;
    const most = Math.min(Math.max(-x.min, x.max), Math.max(-y.min, y.max) - Number(isWhole));
    // An infinite number has no remainder, and one that passed `require` is finite.
    if (isFinite(x) || !isPowerOfTwo(b))
      rest = graph.narrow(rest, spanning([0, Math.max(most, 0)], isWhole));
    return isSigned ? graph.apply('withSign', rest, a) : rest;
  }

  /** Keeps what uses a float's result from converting it to an integer and back. */
  #inFloats(node: Node): Node {
    return this.graph.narrow(node, { ...node.range!, isWhole: false });
  }

  /** `size - quotient * divisor` without rounding, by Dekker's product of halves. */
  #restOfFractions(size: Node, divisor: Node, quotient: Node): Node {
    const { graph } = this;
    const of = (op: PrimitiveName) => (a: Node, b: Node) => graph.apply(op, a, b);
    const [add, sub, mul] = [of('add'), of('sub'), of('mul')];
    const isModerate = graph.both(
      graph.compare('lt', constant(1e-100), divisor),
      graph.compare('lt', divisor, constant(1e100)),
    );
    this.require(graph.both(isModerate, graph.compare('lt', quotient, constant(2 ** 52))));
    const halves = (x: Node): [Node, Node] => {
      const scaled = mul(x, constant(2 ** 27 + 1));
      const high = sub(scaled, sub(scaled, x));
      return [high, sub(x, high)];
    };
    const [[q1, q2], [d1, d2]] = [halves(quotient), halves(divisor)];
    const product = mul(quotient, divisor);
    const error = add(add(add(sub(mul(q1, d1), product), mul(q1, d2)), mul(q2, d1)), mul(q2, d2));
    const rest = sub(sub(size, product), error);
    // The quotient may have been rounded up to one too many.
    return graph.select(graph.compare('lt', rest, ZERO), add(rest, divisor), rest);
  }
}
