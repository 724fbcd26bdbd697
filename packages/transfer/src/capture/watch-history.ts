import type { CallerRoot } from './state.js';

/** Watching large modules costs a run up to a twentieth of this. */
const WORK_PER_WATCH_MS = 2000;

const modulesOf = (roots: readonly CallerRoot[]): unknown[] =>
  roots.flatMap(({ kind, value }) => (kind === 'module' ? [value] : []));

/** Of a run's whole course, of its next item on the caller, or of the settings that workers lack. */
export type WatchKind = 'run' | 'next item' | 'settings';

/** Spares short runs of one callback a costly watch, once a run has passed that. */
export class WatchHistory {
  #passed: { readonly modules: readonly unknown[]; workMs: number } | undefined;

  /** Whether a run with so much work ahead is to make the watch. */
  isDue(roots: readonly CallerRoot[], aheadMs: number): boolean {
    const [passed, modules] = [this.#passed, modulesOf(roots)];
    const isSame =
      passed?.modules.length === modules.length &&
      modules.every((value, at) => value === passed.modules[at]);
    if (isSame && (passed.workMs += aheadMs) < WORK_PER_WATCH_MS) return false;
    this.#passed = undefined;
    return true;
  }

  notePassed(roots: readonly CallerRoot[]): void {
    this.#passed = { modules: modulesOf(roots), workMs: 0 };
  }
}
