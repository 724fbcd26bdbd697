import MagicString from 'magic-string';
import { probeInsertions, type Surroundings } from './insertions.js';

/** Code with probes, and a source map back to the code without. */
export interface Probed {
  readonly code: string;
  readonly map: string;
}

/** Gives undefined when nothing in `code` captures anything. */
export function addProbes(code: string, surroundings?: Surroundings): Probed | undefined {
  const insertions = probeInsertions(code, surroundings);
  if (insertions.length === 0) return undefined;
  const edited = new MagicString(code);
  for (const { at, text } of insertions) edited.appendLeft(at, text);
  return { code: edited.toString(), map: edited.generateMap({ hires: 'boundary' }).toString() };
}
