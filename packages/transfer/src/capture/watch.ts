import { readVariable } from '../reflect.js';
import type { AnyFunction, VariableWatch } from '../types.js';
import type { CaptureCache } from './cache.js';
import type { Reach } from './reach.js';
import type { Snapshot } from './snapshot.js';

/** Watches the variables in `reach`, and the members that the snapshot has read. */
export function watchVariables(
  { reader }: CaptureCache,
  snapshot: Snapshot,
  reach: Reach,
): VariableWatch {
  const members = snapshot.membersRead();
  const watched = withSharedReads(snapshot, reach);
  const valuesBy = (read: Snapshot['environmentOf']): unknown[] =>
    [...watched].flatMap(([fn, places]) => {
      const scopes = read(fn)?.scopes ?? [];
      return places.map(([depth, name]) => readVariable(scopes.at(depth)!.variables, name).value);
    });
  const current = (): unknown[] => [
    ...valuesBy((fn) => reader.read(fn as AnyFunction)),
    ...members.map(({ holder, key }) => readVariable(holder, key).value),
  ];
  let last = [
    ...valuesBy((fn) => snapshot.environmentOf(fn)),
    ...members.map(({ value }) => value),
  ];
  return {
    mark: () => void (last = current()),
    hasChanged: () => current().some((value, at) => !Object.is(value, last[at])),
  };
}

/** A scope, counted from the outermost as -1, and a variable of it. */
type Place = readonly [depth: number, name: string];

/** The functions to read, and what to take from each. One reading serves a whole module. */
function withSharedReads(snapshot: Snapshot, { variables }: Reach): Map<object, Place[]> {
  const watched = new Map<object, Place[]>();
  const readers = new Map<string, object>();
  for (const [fn, names] of variables) {
    const scopes = snapshot.environmentOf(fn)?.scopes ?? [];
    for (const name of names) {
      const at = scopes.findIndex((scope) => Object.hasOwn(scope.variables, name));
      const isOutermost = at === scopes.length - 1;
      if (isOutermost && !readers.has(scopes[at]!.id)) readers.set(scopes[at]!.id, fn);
      const reader = isOutermost ? readers.get(scopes[at]!.id)! : fn;
      if (!watched.has(reader)) watched.set(reader, []);
      watched.get(reader)!.push([at - scopes.length, name]);
    }
  }
  return watched;
}
