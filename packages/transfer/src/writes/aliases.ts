import type { CaptureGraph } from '../capture/graph.js';
import { isObject } from '../reflect.js';
import { forEachPart } from '../values/changes.js';

const MOST_OBJECTS = 5000;

/** Whether a graph's data has `array` or a view of its memory, other than in variables that only measure it. */
export function readsElementsOf({ data, nodes, snapshot }: CaptureGraph, array: object): boolean {
  const isMeasured = (value: object): boolean => {
    const uses = nodes.flatMap(({ value: fn, analysis }) =>
      (analysis?.variables ?? []).filter(
        ({ name }) => snapshot.lookUp(fn as object, name)?.value === value,
      ),
    );
    const measures = ({ usage }: (typeof uses)[number]): boolean =>
      !usage.isWhole && [...usage.members.keys()].every((key) => /^(length|byteLength)$/.test(key));
    return uses.length > 0 && uses.every(measures);
  };
  const roots = data.map(({ value }) => value).filter(isObject);
  const objects = new Set(roots.filter((value) => !overlaps(value, array) || !isMeasured(value)));
  for (const object of objects) {
    if (overlaps(object, array)) return true;
    if (objects.size < MOST_OBJECTS) forEachPart(object, (part) => objects.add(part));
  }
  return false;
}

function overlaps(a: object, b: object): boolean {
  if (a === b || !ArrayBuffer.isView(b)) return a === b;
  if (!ArrayBuffer.isView(a)) return a === b.buffer;
  const endOf = ({ byteOffset, byteLength }: ArrayBufferView): number => byteOffset + byteLength;
  return a.buffer === b.buffer && a.byteOffset < endOf(b) && b.byteOffset < endOf(a);
}
