import MagicString from 'magic-string';
import { probeInsertions, type ProbeOptions } from './insertions.js';

/** Code with probes, and a source map back to the code without. */
export interface ProbedCode {
  readonly code: string;
  readonly map: string;
}

/** Gives undefined when nothing in `code` captures anything. */
export function addProbes(code: string, options?: ProbeOptions): ProbedCode | undefined {
  const insertions = probeInsertions(code, options);
  if (insertions.length === 0) return undefined;
  const edited = new MagicString(code);
  for (const { at, text } of insertions) edited.appendLeft(at, text);
  return { code: edited.toString(), map: edited.generateMap({ hires: 'boundary' }).toString() };
}
