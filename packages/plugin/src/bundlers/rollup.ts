import type { ExcludeFilter } from '../options.js';
import { addProbes, type ProbedCode } from '../probes/add-probes.js';

interface RollupChunk {
  readonly modules: Readonly<Record<string, { readonly code: string | null }>>;
}

/** The `renderChunk` hook of Rollup, Rolldown and Vite. */
export function probeChunk(
  code: string,
  chunk: RollupChunk,
  excludes: ExcludeFilter,
): ProbedCode | undefined {
  const locate = locator(code);
  const ranges = Object.entries(chunk.modules)
    .filter(([id]) => excludes(id))
    .map(([, module]) => locate(module.code ?? ''));
  return addProbes(code, {
    isExcluded: (at) => ranges.some((range) => range && range.start <= at && at < range.end),
  });
}

/**
 * Finds a module's text in its chunk, line by line, since some output formats indent it. A module
 * that an earlier plugin has rewritten is not found, and gets probes like the rest.
 */
function locator(chunk: string): (text: string) => { start: number; end: number } | undefined {
  const lines = [...chunk.matchAll(/\S.*/g)];
  return (text) => {
    const wanted = text.match(/\S.*/g) ?? [];
    const first = lines.findIndex((_, at) =>
      wanted.every((line, i) => lines[at + i]?.[0] === line),
    );
    if (first < 0) return undefined;
    return { start: lines[first]!.index, end: lines[first + wanted.length]?.index ?? chunk.length };
  };
}
