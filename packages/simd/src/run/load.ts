import * as layout from '../layout.js';
import type { ArrayName, NumberArray, Program } from '../types.js';
import { wasm, type Memory } from './wasm.js';

interface Exports {
  run(count: number): number;
  sumBlocks(address: number): void;
}

/** A program's code on this thread. It is kept between runs, so that its optimised form is too. */
interface Instance {
  readonly exports: Exports;
  /** How many times as fast as JavaScript it has been. It is for the program's user to keep. */
  readonly timings: { speed: number; trials: number; untilTrial: number };
}

/** Copies an array to the start of another of its kind. */
export type Copy = (from: NumberArray, to: NumberArray) => void;

const PAGE = 2 ** 16;
const MOST_INSTANCES = 64;

/** One for all programs, since each memory reserves gigabytes of addresses. */
let memory: Memory | undefined;
/** Stands for the program whose parameters and tables the memory holds. */
let owner: symbol | undefined;
const instances = new Map<number, Instance>();

/**
 * Makes a program ready on this thread. Gives undefined where there is no WebAssembly SIMD, where a
 * Content Security Policy forbids it, and where its memory cannot be had.
 */
export function loadProgram(
  program: Program,
  copy: Copy = (from, to) => to.set(from),
): LoadedProgram | undefined {
  const tableBytes = program.tables.reduce((sum, { values }) => sum + roomFor(values), 0);
  const pages = Math.ceil((layout.TABLES + tableBytes + 8) / PAGE);
  try {
    const { Memory, Module, Instance } = wasm();
    memory ??= new Memory({ initial: pages });
    const missing = pages - memory.buffer.byteLength / PAGE;
    // Growing leaves every view of the memory empty.
    if (missing > 0) owner = undefined;
    if (missing > 0) memory.grow(missing);
    if (!instances.has(program.id)) {
      if (instances.size === MOST_INSTANCES) instances.clear();
      const { exports } = new Instance(new Module(program.bytes), { thread: { memory } });
      instances.set(program.id, {
        exports: exports as Exports,
        timings: { speed: 2, trials: 0, untilTrial: 0 },
      });
    }
  } catch {
    return undefined;
  }
  return new LoadedProgram(program, instances.get(program.id)!, copy);
}

const nameOf = (values: NumberArray): ArrayName =>
  Reflect.get(values, Symbol.toStringTag) as ArrayName;
const roomFor = (values: NumberArray): number =>
  8 * Math.ceil((values.length * layout.bytesOf(nameOf(values))) / 8);

function viewOf(array: ArrayName, address: number, length: number): NumberArray {
  const View: new (buffer: ArrayBuffer, address: number, length: number) => NumberArray =
    globalThis[array];
  return new View(memory!.buffer, address, length);
}

/** Runs a program over tiles. Its views hold a tile's results until the next one, of any program. */
export class LoadedProgram {
  /** The most positions in a tile. */
  readonly tile = layout.TILE;
  readonly lanes: number;
  readonly timings: Instance['timings'];
  output!: NumberArray;
  /** After `min` or `max`, each lane's extreme. After `sumBlocks`, each block's sum. */
  totals!: NumberArray;
  readonly #id = Symbol();
  readonly #exports: Exports;
  readonly #outputAddress: number;
  #input: NumberArray | undefined;
  #parameters!: DataView;

  constructor(
    private readonly program: Program,
    { exports, timings }: Instance,
    private readonly copy: Copy,
  ) {
    this.lanes = program.lanes;
    this.timings = timings;
    this.#exports = exports;
    this.#outputAddress = layout.outputAddress(program.input, program.output);
  }

  /**
   * Computes `count` positions from `first` on. `items` are theirs, if the source is an array. Gives how
   * many items were kept, or -1 if the tile has a case that only JavaScript can compute.
   */
  run(first: number, count: number, items: NumberArray | undefined): number {
    if (owner !== this.#id) this.#moveIn();
    this.#setParameter(layout.FIRST_POSITION, first);
    this.#setParameter(layout.LAST_OFFSET, count - 1);
    if (items && this.#input) {
      this.copy(items, this.#input);
      if (count % this.lanes > 0)
        this.#input.fill(this.#input[count - 1]!, count, count + this.lanes);
    }
    return this.#exports.run(count);
  }

  sumBlocks(): void {
    this.#exports.sumBlocks(this.#outputAddress);
  }

  #moveIn(): void {
    const { input, output, parameters, tables } = this.program;
    owner = this.#id;
    this.#parameters = new DataView(memory!.buffer);
    this.#input = input && viewOf(input, layout.INPUT, layout.TILE + layout.MOST_LANES);
    this.output = viewOf(output, this.#outputAddress, layout.TILE);
    this.totals = viewOf('Float64Array', layout.TOTALS, layout.MOST_LANES);
    parameters.forEach((value, index) => this.#setParameter(index, value));
    let next = layout.TABLES;
    for (const { values, address } of tables) {
      viewOf(nameOf(values), next, values.length).set(values);
      this.#setParameter(address, next);
      next += roomFor(values);
    }
  }

  #setParameter(index: number, value: number): void {
    this.#parameters.setFloat64(index * layout.PARAMETER_BYTES, value, true);
    this.#parameters.setInt32(index * layout.PARAMETER_BYTES + 8, value, true);
  }
}
