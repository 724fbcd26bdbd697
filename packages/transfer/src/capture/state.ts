// Which state of a run's callbacks every thread watches.
import type { PackedState } from '../bundle.js';
import { type CaptureError, refuseState } from '../errors.js';
import { isIterator, isObject, isWeak, sourceOf } from '../reflect.js';
import type { StateRoot, StateWatch, WatchSetting } from '../state/watch.js';
import type { CapturedState } from '../types.js';
import { isClosed, isInModule, mayVary, usesGlobalObject } from '../writes/proof.js';
import type { CaptureGraph, CaptureNode } from './graph.js';
import type { Variable } from './snapshot.js';

/** Only what is near can be told from the program's own changes, so the caller spends more on it. */
const NEAR_MS = 0.15;

const TOO_LARGE =
  'comparing the table that its items fill takes longer than threads save. Make that a Map, or keep it in using().';

/** A root as the calling thread has it. For a variable that is copied, `cell` is what crosses. */
export interface CallerRoot extends StateRoot {
  readonly cell?: Variable;
}

/** The roots of all the state that these nodes and data of a graph lead to. */
export function rootsOf(
  graph: CaptureGraph,
  nodes: readonly CaptureNode[] = graph.nodes,
  data: CaptureGraph['data'] = graph.data,
): CallerRoot[] {
  const cells = new Set<Variable>();
  const roots = nodes.flatMap((node): CallerRoot[] => {
    const { value, analysis, members, reference, route } = node;
    const { name } = route;
    if (reference) return isInModule(node) ? [{ kind: 'module', name, value }] : [];
    // What is left out cannot be compared, but the walk tells whether it has a state to lose.
    if (node.isAbsent) return isIterator(value) ? [{ kind: 'object', name, value }] : [];
    if (isWeak(value)) return [{ kind: 'object', name, value }];
    const variables = (analysis?.variables ?? []).flatMap((free) => {
      const cell = graph.snapshot.lookUp(value as object, free.name);
      if (!cell || !graph.cellOf(cell) || cells.size === cells.add(cell).size) return [];
      return variableRoot(value as object, cell);
    });
    const hasState =
      analysis || members
        ? node.isChanged || node.type || node.hasIdentity
        : node.describe().kind === 'object';
    const isWatched = hasState && value !== globalThis;
    return isWatched ? [...variables, { kind: 'object', name, value }] : variables;
  });
  const ofData = data.filter(({ value }) => isObject(value));
  if (usesGlobalObject(graph, nodes)) roots.push({ kind: 'globals', name: '', value: undefined });
  return [
    ...roots,
    ...ofData.map(({ value, route }): CallerRoot => ({ kind: 'data', name: route.name, value })),
  ];
}

/** The root for a variable of `fn` that crosses as a cell. */
export const variableRoot = (fn: object, cell: Variable): CallerRoot => ({
  kind: 'variable',
  name: cell.name,
  value: cell.scope.variables === globalThis ? globalThis : fn,
  cell,
});

/** The calling thread's watch over some roots, and what workers need to watch their own. */
export class CallerWatch {
  readonly watch: StateWatch;
  readonly setting: WatchSetting;
  readonly #words: string[];

  constructor(
    private readonly graph: CaptureGraph,
    private readonly roots: readonly CallerRoot[],
    { isApart, skipsLarge = false }: Partial<Pick<WatchSetting, 'isApart' | 'skipsLarge'>> = {},
  ) {
    const { reader, modules, checking } = graph.cache;
    const mentions = graph.nodes.flatMap(({ analysis }) => [...(analysis?.mentions ?? [])]);
    this.#words = hasModules(roots) ? [...new Set(mentions)] : [];
    this.setting = {
      reader,
      modules,
      nearMs: NEAR_MS,
      skipsLarge,
      isApart: (value: object) => {
        const node = graph.nodeOf(value);
        return (node !== undefined && !node.members) || isApart?.(value) === true;
      },
    };
    this.watch = new (checking!().StateWatch)(roots, this.#words, this.setting);
  }

  /** `graph` may have been built again since. */
  pack(graph = this.graph): PackedState {
    const pack = ({ kind, name, value, cell }: CallerRoot): PackedState['roots'][number] => {
      const sent = cell ?? value;
      const isSent = graph.nodeOf(sent) !== undefined || graph.hasWhole(sent);
      return {
        kind: cell ? 'cell' : kind,
        name,
        value: graph.slotOf(isSent ? sent : undefined),
      };
    };
    return {
      roots: this.watch.isEmpty ? [] : this.roots.map(pack),
      words: this.#words,
      hasLargeModules: !!this.watch.largeModules,
      unguarded: isClosed(graph) ? { mayVary: mayVary(graph) } : undefined,
    };
  }
}

export const hasModules = (roots: readonly CallerRoot[]): boolean =>
  roots.some(({ kind }) => kind === 'module');

export interface WatchOptions {
  /** The start of a refusal, which names the callback. */
  readonly subject: string;
  /** Tells what imported modules hold. */
  readonly isApart?: (value: object) => boolean;
  /** Whether some text is known to write. */
  readonly mayChange: boolean;
  readonly isComplete?: boolean;
  /** Hears that a run has done no harm to large modules, and has needed none of their objects. */
  readonly onLargePassed?: () => void;
}

/** The state of a run that may repeat its items, on the calling thread. */
export class WatchedState extends CallerWatch {
  /** Undefined if nothing can change, or if it has memory that other threads see. */
  readonly captured: CapturedState | undefined;

  constructor(graph: CaptureGraph, roots: readonly CallerRoot[], options: WatchOptions) {
    super(graph, roots, options);
    const { watch, setting } = this;
    const { describeChanges, describeWeakEntries, readerOfUses, StateRecord } =
      graph.cache.checking!();
    const refusal = (problem: string): CaptureError => refuseState(options.subject, problem);
    if (watch.iterator !== undefined)
      throw refusal(
        `it reaches the iterator \`${watch.iterator}\`, and each thread would advance only its own. Pass its values as items, as with zip().`,
      );
    const needsRehearsal = hasModules(roots) || options.mayChange || !watch.weakTables.isEmpty;
    if (watch.hasSharedMemory || (watch.isEmpty && !needsRehearsal)) return;
    const checkItems = (objects: readonly object[]): void => {
      const table = watch.weakTables.findEntry(objects, true);
      if (table !== undefined) throw refusal(describeWeakEntries(table));
    };
    const copied = graph.nodes.flatMap(({ analysis, value }) =>
      analysis ? sourceOf(value as object) : [],
    );
    const usesOf = readerOfUses([...copied, ...watch.texts]);
    this.captured = {
      record: new StateRecord(watch, setting, (name) => usesOf(name).reads > 0),
      needsRehearsal,
      isComplete: options.isComplete ?? true,
      notePassed() {
        if (watch.largeModules && !watch.constants?.isUsed) options.onLargePassed?.();
      },
      refuse: (places) => refusal(describeChanges(places)),
      refuseAsTooLarge: () => refusal(TOO_LARGE),
      checkItems: watch.weakTables.isEmpty ? undefined : checkItems,
    };
  }
}
