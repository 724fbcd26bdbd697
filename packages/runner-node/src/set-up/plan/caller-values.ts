import { isNative, sourceOf, tagOf } from '@pariter/transfer';
import type { Variable } from 'eslint-scope';
import { peek } from '../../scopes/exports.js';
import { tryRead } from '../../scopes/try-read.js';
import type { ParsedScript } from './parsed-script.js';

/** The variables that can be seen from one place, innermost scope first. */
export interface VisibleVariables {
  readonly script: ParsedScript;
  readonly offset: number;
  readonly scopes: readonly object[];
}

/** Reads the application's variables, as the calling thread has them now. */
export class CallerValues {
  #frames: readonly VisibleVariables[] | undefined;

  /** @param readFrames - Pauses the thread, so it is called only if no closure has the variable. */
  constructor(
    private readonly closures: readonly VisibleVariables[],
    private readonly readFrames: () => readonly VisibleVariables[],
  ) {}

  /** Undefined also stands for a variable that cannot be read, or that the engine has optimised away. */
  read(variable: Variable): unknown {
    const readIn = (places: readonly VisibleVariables[]): unknown => {
      for (const { script, offset, scopes } of places) {
        const scope = scopes.find((each) => Object.hasOwn(each, variable.name));
        if (!scope || script.variableAt(offset, variable.name) !== variable) continue;
        const value = tryRead(scope, variable.name);
        if (value !== undefined) return value;
      }
      return undefined;
    };
    const value = readIn(this.closures);
    return value === undefined ? readIn((this.#frames ??= this.readFrames())) : value;
  }

  /** A variable that holds `value`. One that is declared with it is better than a parameter. */
  holderOf(value: unknown, accepts: (script: ParsedScript) => boolean): Variable | undefined {
    const holdersIn = (places: readonly VisibleVariables[]): Variable[] =>
      places
        .filter(({ script }) => accepts(script))
        .flatMap(({ script, offset, scopes }) =>
          scopes.flatMap((scope) =>
            Object.keys(scope).flatMap((name) =>
              tryRead(scope, name) === value ? (script.variableAt(offset, name) ?? []) : [],
            ),
          ),
        );
    const isDeclared = ({ defs }: Variable): boolean => defs[0]?.type !== 'Parameter';
    const captured = holdersIn(this.closures);
    return (
      captured.find(isDeclared) ??
      holdersIn((this.#frames ??= this.readFrames())).findLast(isDeclared) ??
      captured[0]
    );
  }
}

/** Whether structured clone gives a faithful copy of `root`. */
export function isPlainData(root: unknown): boolean {
  const { isProxy } = process.getBuiltinModule('node:util').types;
  const values = new Set([root]);
  for (const value of values) {
    if (typeof value === 'function' || typeof value === 'symbol') return false;
    if (typeof value !== 'object' || value === null) continue;
    if (isProxy(value)) return false;
    const type = peek(Object.getPrototypeOf(value), 'constructor');
    // Reading the tag of anything else could run a getter.
    if (typeof type !== 'function' || !isNative(sourceOf(type))) return false;
    if (Object.hasOwn(value, Symbol.toStringTag)) return false;
    const tag = tagOf(value);
    if (type.name !== tag || !/^(Object|Map|Set|Date|RegExp|\w*Array)$/.test(tag)) return false;
    if (ArrayBuffer.isView(value) || tag === 'RegExp') continue;
    const parts: unknown[] =
      tag === 'Map' || tag === 'Set' ? [...(value as Set<unknown>).entries()].flat() : [];
    for (const key of Reflect.ownKeys(value)) {
      const { enumerable, get, value: part } = Object.getOwnPropertyDescriptor(value, key)!;
      if (tag === 'Array' && key === 'length') continue;
      if (!enumerable || get || typeof key === 'symbol') return false;
      parts.push(part);
    }
    for (const part of parts)
      if (typeof part !== 'string' && typeof part !== 'number') values.add(part);
  }
  return true;
}
