import { encodeModule } from './bytes/module.js';
import { lanesFor, runFunction, sumBlocksFunction } from './lanes/functions.js';
import { Lowering } from './lanes/lowering.js';
import { outputAddress } from './layout.js';
import { bind, Captures, type Assumptions } from './syntax/captures.js';
import { isPositions, rootsOf, translate } from './syntax/pipeline.js';
import { Graph } from './typed/graph.js';
import type { ArrayName, ClosureReader, NumericPipeline, Program } from './types.js';
import { Unsupported } from './unsupported.js';

/** Why a pipeline cannot be compiled: the construct that prevents it. */
export interface Refusal {
  readonly construct: string;
}

interface Compiled extends Omit<Program, 'parameters' | 'tables'> {
  readonly constants: ReadonlyMap<number, number>;
}

interface Attempt {
  readonly key: string;
  readonly assumptions: Assumptions;
  readonly outcome: Compiled | Refusal;
}

const MOST_ATTEMPTS = 8;
let nextId = 0;

/**
 * Compiles the runs of one pipeline: callback syntax to a typed form, that to lanes, and those to
 * bytes. A run whose captured values are like an earlier one's gets the same code.
 *
 * @example
 * const program = new Compiler().compile(pipeline, reader);
 * if ('construct' in program) console.log(`Not compiled, because of ${program.construct}.`);
 */
export class Compiler {
  /** The latest first. */
  #attempts: Attempt[] = [];

  compile(pipeline: NumericPipeline, reader: ClosureReader): Program | Refusal {
    const { source, stages, terminal } = pipeline;
    const steps = stages.map(({ kind, takesIndex }) => kind + takesIndex);
    const key = [
      typeof source === 'string' ? source : isPositions(source),
      ...steps,
      terminal,
    ].join();
    const roots = rootsOf(pipeline);
    for (const { key: its, assumptions, outcome } of this.#attempts) {
      const data = its === key && bind(assumptions, roots, reader);
      if (data) return programOf(outcome, data);
    }
    const graph = new Graph();
    const captures = new Captures(graph, roots, reader);
    const attempt = {
      key,
      assumptions: captures.assumptions,
      outcome: build(pipeline, graph, captures),
    };
    this.#attempts = [attempt, ...this.#attempts].slice(0, MOST_ATTEMPTS);
    return programOf(attempt.outcome, bind(attempt.assumptions, roots, reader)!);
  }
}

function programOf(
  outcome: Compiled | Refusal,
  { parameters, tables }: NonNullable<ReturnType<typeof bind>>,
): Program | Refusal {
  if ('construct' in outcome) return outcome;
  const { constants, ...code } = outcome;
  for (const [parameter, value] of constants) parameters[parameter] = value;
  return { ...code, parameters: Array.from(parameters, (value = 0) => value), tables };
}

function build(pipeline: NumericPipeline, graph: Graph, captures: Captures): Compiled | Refusal {
  const { source, terminal } = pipeline;
  const input = typeof source === 'string' ? source : undefined;
  const output = terminal.endsWith('Array') ? (terminal as ArrayName) : 'Float64Array';
  try {
    const results = translate(pipeline, graph, captures);
    const lowering = new Lowering(graph, lanesFor(graph));
    const run = runFunction(lowering, results, terminal, {
      array: output,
      address: outputAddress(input, output),
    });
    const bytes = encodeModule(terminal === 'sum' ? [run, sumBlocksFunction()] : [run]);
    return {
      id: nextId++,
      bytes,
      lanes: lowering.lanes,
      input,
      output,
      constants: lowering.constants,
    };
  } catch (error) {
    if (error instanceof Unsupported) return { construct: error.message };
    throw error;
  }
}
