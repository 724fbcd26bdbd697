import type { ArrayName, NumericPipeline, Stage } from '@pariter/simd';
import type { Segment } from '../compile/segment.js';
import type { Flow } from '../flow/flow.js';

/** The tags of the sources and the sinks that are a typed array of numbers. */
const WITH_ARRAY = /^(?:collect |mapInPlace of )?((?:Int|Uint|Float(?:32|64))\w*Array)$/;
const arrayIn = (tag: string): ArrayName | undefined =>
  WITH_ARRAY.exec(tag)?.[1] as ArrayName | undefined;

/** The segment as the SIMD compiler takes it, or else what keeps it from that. */
export function describe({ flow, sink, hasState }: Segment): NumericPipeline | string {
  if (hasState) return 'the state of using';
  const stages: Stage[] = [];
  let leaf: Flow = flow;
  for (let input: Flow | undefined = flow; input; input = input.inputs[0]) {
    leaf = input;
    const { tag } = input.op;
    if (input.inputs.length > 0 && tag !== 'map' && tag !== 'filter')
      return 'a step other than map and filter';
    const kind = tag === 'filter' ? tag : 'map';
    stages.unshift(
      ...input.callbacks.map(({ fn, takesIndex = false }) => ({ kind, fn, takesIndex }) as const),
    );
  }
  const [start = 0, step = 1] = leaf.args;
  const source = /^(naturals|progression)$/.test(leaf.op.tag)
    ? { start, step }
    : arrayIn(leaf.op.tag);
  if (!source) return 'a source that is neither a range nor a typed array of numbers';
  const totals = /^(sum|count|min|max)\b/.exec(sink.tag)?.[1] as
    'sum' | 'count' | 'min' | 'max' | undefined;
  const terminal = totals ?? arrayIn(sink.tag === 'copyBack' ? leaf.op.tag : sink.tag);
  if (!terminal)
    return 'a terminal other than sum, count, min, max, mapInPlace and collect into a typed array';
  return { source, positions: flow.positions, stages, terminal };
}
