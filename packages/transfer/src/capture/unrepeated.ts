// A run that cannot repeat an item has no trial, so nothing can show that a change is harmless.
import type { PackedState } from '../bundle.js';
import { refuseState } from '../errors.js';
import { estimateCopyMs } from '../values/index.js';
import { refusalOf, type Writes } from '../writes/audit.js';
import { mayChangeUnknown } from '../writes/proof.js';
import type { CaptureGraph } from './graph.js';
import { type CallerRoot, CallerWatch, hasModules, rootsOf } from './state.js';
import type { WatchHistory } from './watch-history.js';

/** Data that takes longer than this to copy is not watched. */
const LARGEST_DATA_MS = 0.5;
/** An offloaded run counts as no more work than this, since it has timed nothing. */
const OFFLOADED_MS = 100;

/** What can be checked of such a run before it has workers. */
export class UnrepeatedState {
  #watched: CallerWatch | undefined;
  #onlyWarns = false;

  constructor(
    private readonly graph: CaptureGraph,
    private readonly history: WatchHistory,
  ) {}

  /**
   * Throws if the texts show a write that a later item may see. Then it notes what code that was not read
   * may change, and the result throws if any of that has changed since.
   */
  watch(writes: Writes | undefined, subject: string, aheadMs: number): (() => void) | undefined {
    const { graph, history } = this;
    const [lasting] = writes?.findLasting() ?? [];
    if (lasting) throw refusalOf(lasting);
    const isWatched = ({ kind, value }: CallerRoot): boolean =>
      kind === 'data' ? estimateCopyMs(value) < LARGEST_DATA_MS : kind !== 'variable';
    const roots = rootsOf(graph).filter(isWatched);
    if (!(hasModules(roots) || mayChangeUnknown(graph)) || !history.isDue(roots, aheadMs))
      return undefined;
    const { watch } = (this.#watched = new CallerWatch(graph, roots));
    return () => {
      const { describeChanges, namesOf } = graph.cache.checking!();
      // What the texts write to has passed as scratch space.
      const changes = watch
        .unexplained([...watch.takeNear(), ...watch.takeFar()])
        .filter(({ holder }) => !writes?.changed.has(holder.target));
      if (changes.length > 0) throw refuseState(subject, describeChanges(namesOf(changes)));
      history.notePassed(roots);
    };
  }

  /** For a run that cannot stay on the calling thread: has workers warn of set-up that they lack. */
  noteSettings(): void {
    const { graph, history } = this;
    const roots = rootsOf(graph).filter(({ kind }) => kind === 'module');
    if (roots.length === 0 || !history.isDue(roots, OFFLOADED_MS)) return;
    [this.#watched, this.#onlyWarns] = [new CallerWatch(graph, roots), true];
    history.notePassed(roots);
  }

  /** What a worker needs to find set-up that it lacks. `graph` may have been built again since. */
  pack(graph: CaptureGraph): PackedState | undefined {
    const watched = this.#watched;
    const summaries = watched && graph.cache.checking!().summarise(watched.watch);
    if (!summaries?.length) return undefined;
    return { ...watched!.pack(graph), settings: { summaries, onlyWarns: this.#onlyWarns } };
  }
}
