import type { Evaluate } from '@pariter/transfer';
import type { BoundCallback } from '../flow/callback.js';
import type { CodeWriter, Flow, Next } from '../flow/flow.js';
import type { Sink } from '../flow/sink.js';
import { withinStepLimit } from '../limits.js';
import { loadKernels, type Kernels, type Listing } from './kernels.js';
import type { Segment } from './segment.js';

/** Where an operation's callbacks, arguments and data start in the segment's lists. */
interface Slots {
  readonly callback: number;
  readonly arg: number;
  readonly leaf: number;
}

/** An operation with its place in the segment. One flow can stand in two places. */
interface Placed {
  readonly flow: Flow;
  readonly slots: Slots;
  readonly inputs: readonly Placed[];
}

/** The sink of a pass whose items are then awaited. */
const toList: Pick<Sink, 'empty' | 'emit'> = {
  empty: '[]',
  emit: (_code, loop) => loop((item) => `acc.push(${item});`),
};

/** A segment's fused loop. The text depends on the segment's shape alone, never on data. */
export const listingOf = (segment: Segment): Listing =>
  (segment.shape.listing ??= withinStepLimit(() => emit(segment)));

/** The calling thread's compiled loop for a segment's `original` callbacks, or for `rebuilt` ones. */
export function kernelsOf(
  segment: Segment,
  form: 'original' | 'rebuilt',
  evaluate: Evaluate,
): Kernels {
  const { kernels, id } = segment.shape;
  return (kernels[form] ??= loadKernels(listingOf(segment), `pipeline-${id}-${form}`, evaluate));
}

function emit({ flow, sink }: Segment): Listing {
  const next = { callback: 0, arg: 0, leaf: 0 };
  const place = (flow: Flow): Placed => {
    const slots = { ...next };
    next.callback += flow.callbacks.length;
    next.arg += flow.args.length;
    next.leaf += flow.source ? 1 : 0;
    return { flow, slots, inputs: flow.inputs.map(place) };
  };
  const root = place(flow);

  const passes: string[] = [];
  const awaits: Listing['awaits'][number][] = [];
  let pass = new Pass();
  passes.push(pass.write(root, sink, next));
  const { mayHalt } = pass;
  for (let awaited; (awaited = pass.awaited)?.inputs[0];) {
    const { callback, arg } = awaited.slots;
    const { state, takesIndex = false } = at(awaited.flow.callbacks, 0);
    awaits.unshift({ callback, arg, hasState: state !== undefined, takesIndex });
    pass = new Pass();
    passes.unshift(pass.write(awaited.inputs[0], toList, next));
  }
  const text = `(function (rt) {
    'use strict';
    return {
    passes: [
    ${passes.join(',\n')}
    ],
    seal: (acc) => ${sink.sealed ?? '[]'},
    };
    })`;
  return { text: indent(text), mayHalt, awaits };
}

/** Writes one function: the operations from a source, or from an awaited step, to a sink. */
class Pass {
  /** The awaited step at which this pass starts. */
  awaited: Placed | undefined;
  mayHalt = false;
  readonly #constants = new Map<string, string>();
  #names = 0;
  #end = 'end';

  write(root: Placed, sink: Pick<Sink, 'empty' | 'emit' | 'callbacks'>, slots: Slots): string {
    const body = sink.emit(
      this.#code(sink.callbacks ?? [], slots, 'i'),
      (step, start = 'start', end = 'end') => {
        this.#end = end;
        // A block is short, so V8 can count in 32 bits even where positions need more.
        return `items: for (let n = 0, size = (${end} - ${start}) | 0; n < size; n++) {
          const i = ${start} + n;
          ${this.#emit(root, 'i', step)}
          }`;
      },
    );
    const constants = [...this.#constants].map(([name, value]) => `const ${name} = ${value};`);
    return `function pipeline(env, data, out, start, end) {
      ${constants.join('\n')}
      if (out.acc === undefined) out.acc = ${sink.empty};
      const acc = out.acc;
      ${body}
      }`;
  }

  #emit(placed: Placed, position: string, next: Next): string {
    const { flow, slots } = placed;
    return flow.op.emit(this.#code(flow.callbacks, slots, position, placed), position, next);
  }

  #constant(name: string, value: string): string {
    this.#constants.set(name, value);
    return name;
  }

  #halt(halt: string): string {
    this.mayHalt = true;
    return `out.halt = ${halt};\nout.unread = ${this.#end} - i - 1;\nbreak items;`;
  }

  #code(
    callbacks: readonly BoundCallback[],
    slots: Slots,
    position: string,
    placed?: Placed,
  ): CodeWriter {
    const name = (hint: string): string => `${hint}${++this.#names}`;
    const bind: CodeWriter['bind'] = (hint, expression, next) => {
      const constant = name(hint);
      return `const ${constant} = ${expression};\n${next(constant)}`;
    };
    const data = (leaf: number): string => this.#constant(`data_${leaf}`, `data[${leaf}].values`);
    const base = (leaf: number): string =>
      this.#constant(`base_${leaf}`, `rt.narrow(data[${leaf}].base)`);
    return {
      name,
      bind,
      data: () => data(slots.leaf),
      base: () => base(slots.leaf),
      arg: (index) =>
        this.#constant(`arg_${slots.arg + index}`, `rt.narrow(env.args[${slots.arg + index}])`),
      call: (index, args, next) => {
        const { method, state, takesIndex } = at(callbacks, index);
        const slot = slots.callback + index;
        const fn = this.#constant(`${method.replace(/\W/g, '_')}_${slot}`, `env.fns[${slot}]`);
        const last = state ? [this.#constant(`state_${slot}`, `env.states[${slot}]`)] : [];
        if (takesIndex) last.push(position);
        return bind('value', `${fn}(${[...args, ...last].join(', ')})`, (value) => {
          const isPromise = `typeof ${value} === 'object' && typeof ${value}?.then === 'function'`;
          return `if (${isPromise}) rt.refusePromise(${value}, '${method}');\n${next(value)}`;
        });
      },
      input: (index, position, next) => this.#emit(at(placed?.inputs ?? [], index), position, next),
      finish: () => this.#halt(`{ kind: 'done' }`),
      fail: (error) => this.#halt(`{ kind: 'failed', value: ${error} }`),
      awaitEach: (position, next) => {
        this.awaited = placed;
        return bind('item', `${data(0)}[${position} - ${base(0)}]`, next);
      },
    };
  }
}

function at<T>(list: readonly T[], index: number): T {
  const item = list[index];
  if (item === undefined) throw new RangeError(`An operation has no part number ${index}.`);
  return item;
}

/** Indents by brackets at the ends of lines, so that the code reads well in a debugger. */
function indent(text: string): string {
  let depth = 0;
  const lines = text.split('\n').map((line) => line.trim());
  return lines
    .filter((line) => line !== '')
    .map((line) => {
      if (/^[}\]]/.test(line)) depth--;
      return '  '.repeat(/[{[]$/.test(line) ? depth++ : depth) + line;
    })
    .join('\n');
}
