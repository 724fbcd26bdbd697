import type { ModuleHost } from '../imports.js';
import type { Modules, ScopeReader } from '../platform.js';
import type { SetUpRunner } from '../set-up.js';
import type { Checking } from '../state/checking.js';
import type { Guard } from '../state/checks.js';
import type { Evaluate } from '../types.js';
import { Compiler } from './compile.js';
import { Reuse } from './reuse.js';

export interface ReviveOptions {
  readonly evaluate: Evaluate;
  /** Without it, callbacks can refer to globals and to the library only. */
  readonly modules?: Modules | undefined;
  readonly setUp?: SetUpRunner | undefined;
  /** Needed if the calling thread has `importing`. It is called on first need. */
  readonly host?: (() => ModuleHost) | undefined;
  /** Needed if the calling thread has `importing` or `checking`. */
  readonly checks?:
    | {
        readonly load: () => Checking;
        readonly reader: ScopeReader;
        readonly guard: Guard;
        /** Whether guarded code has had a value filled from a random source. */
        readonly isRandomPool: (value: unknown) => boolean;
      }
    | undefined;
}

/** What all the runs of a thread share. */
export interface ReviveCache {
  readonly compiler: Compiler;
  readonly reuse: Reuse;
  readonly modules: Modules | undefined;
  readonly setUp: SetUpRunner | undefined;
  readonly host: ReviveOptions['host'];
  /** The `read` method of cells. It is evaluated code, so that a nested run can capture it. */
  readonly readCell: () => unknown;
}

export function createReviveCache({ evaluate, modules, setUp, host }: ReviveOptions): ReviveCache {
  const compiler = new Compiler(evaluate);
  let read: unknown;
  const readCell = () => (read ??= evaluate('({ read() { return this.value; } }).read', 'cell'));
  return { compiler, reuse: new Reuse(compiler), modules, setUp, host, readCell };
}
