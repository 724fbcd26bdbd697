import { type CaptureError, refuseState } from '../errors.js';
import type { GuardedOutcome } from '../imports.js';
import type { CallChecks, Repeatable } from '../types.js';
import type { Contents } from './access.js';
import {
  type Change,
  type Delta,
  filterChanges,
  type Harmless,
  type Holder,
  type Path,
  undo,
  WHOLE,
} from './holder.js';
import {
  describeChanges,
  describeWeakEntries,
  disagreement,
  firstDifference,
  type Repeated,
} from './rehearsal.js';
import { MissLog } from './requests.js';
import { compareModules, type HolderSummary } from './summary.js';
import { type Repeat, tryChanges, type TrialOutcome } from './trial.js';
import { namesOf, type StateWatch } from './watch.js';
import { type HarmlessPlace, type PieceChanges, scratchIn, type Write } from './writes.js';
import { writesOf } from './writes.js';

/** Makes a call, and none of its effects. Undefined if it cannot. */
export type Guard = <T>(call: () => T | Promise<T>) => Promise<GuardedOutcome<T> | undefined>;

/** The checks of code that workers have imported. Each throws a `CaptureError` if it fails. */
export interface ImportChecks {
  /** Called after the first repeat, or if there is none. True if that has changed the modules. */
  afterFirstRepeat(): boolean;
  afterSecondRepeat(areResultsSame: boolean): void;
  /** Looks at what the calls have been caught doing, which costs next to nothing. */
  quick(): void;
  /** Compares the modules' counts and lengths. `repeat` may bring scratch space back. */
  slow(repeat: () => void): void;
}

export interface CheckSetting {
  readonly watch: StateWatch | undefined;
  readonly imports: ImportChecks | undefined;
  readonly guard: Guard;
  readonly isRandomPool: (value: unknown) => boolean;
  /** The start of a refusal, which names the callback. */
  readonly subject: string;
}

const MOST_STRETCHES = 6;
/** A trial runs each position this often. */
const TRIAL_RUNS = 3;
/** It may take this long, or else this part of the work ahead. */
const QUICK_TRIAL_MS = 50;
const TRIAL_SHARE = 1 / 4;
/** Harmless changes are tried again after this many times as much work as a trial takes. */
const WORK_PER_TRIAL = 60;
const SMALL_TABLE = 64;
/** A trial leaves a memo its first entries, so it shows little of one that has hardly more. */
const TINY_TABLE = 8;

/** Decides on a worker whether the pieces that it has run may count. */
export class WorkerChecks implements CallChecks {
  readonly #trusted = new Set<Holder>();
  readonly #misses: MissLog | undefined;
  #news: HarmlessPlace[] = [];
  /** The changes that wait for a trial, and the pieces that made them. */
  #untried: Delta[] = [];
  #causes: Repeatable[] = [];
  /** What has changed in some piece, of this thread or the caller's. Any piece may show it to be scratch space. */
  readonly #suspects: Holder[] = [];
  /** Those of the changes that this thread has made. */
  readonly #unplaced: Delta[] = [];
  #earlier: Repeatable | undefined;
  /** Whether the last piece has made the first of those. The positions after it may read what it wrote. */
  #isNew = false;
  #sample: Repeatable | undefined;
  /** The pieces since far state was last compared. */
  #unchecked: { changes: PieceChanges; positions: Repeatable | undefined }[] = [];
  #nextTrialAt = 0;
  /** How many entries the small tables had at their last trial. */
  readonly #triedSizes = new Map<Holder, number>();
  #hasRepeated = false;
  /** Whether any repeat has read the clock or a random source. */
  #mayVary = false;
  hasFailedInWatch = false;

  /** What the modules held when the run began. */
  readonly #atStart: ReadonlyMap<Holder, Contents>;

  constructor(private readonly setting: CheckSetting) {
    this.#misses = setting.watch && new MissLog(setting.watch);
    this.#misses?.start();
    // A table's contents grow in place.
    const contentsOf = ({ access, target, contents }: Holder) =>
      access.shape === 'table' ? access.read(target as never) : contents;
    this.#atStart = new Map(setting.watch?.ofModules.map((holder) => [holder, contentsOf(holder)]));
  }

  get isSlow(): boolean {
    return this.setting.imports !== undefined || this.setting.watch?.hasFar === true;
  }

  get needsTrial(): boolean {
    return this.#untried.length > 0 || (this.#suspects.length > 0 && this.#causes.length > 0);
  }

  get lacksPositions(): boolean {
    if (this.#isNew) return true;
    return this.#causes.length === 1 && this.#causes[0]!.count === 1 && !this.#earlier;
  }

  async rehearse(sample: Repeatable, expected: Promise<readonly string[]>): Promise<void> {
    const { imports, watch } = this.setting;
    const repeat = (): Promise<Repeated | undefined> => this.#repeat(sample.run);
    const first = await repeat();
    const hasChanged = !this.#hasRepeated && imports?.afterFirstRepeat();
    this.#hasRepeated = true;
    const deltas = first && watch ? [...watch.takeNear(), ...watch.takeFar()] : [];
    if (first) {
      this.#sample = sample;
      this.#causes.push(sample);
      this.#untried.push(...(watch?.untried(deltas) ?? []));
    }
    const outline = await expected;
    // What a large module has put in its tables gets no trial, so results must show that it does no harm.
    const hasFilled = deltas.some(({ holder }) => watch!.largeModulesOf(holder));
    if (!hasChanged && !hasFilled && !disagreement(outline, first)) return;
    const second = await repeat();
    // Imported modules may have lacked for the first repeat what they have now.
    const problem =
      disagreement(outline, second, first) ??
      (imports ? undefined : disagreement(outline, first, second));
    imports?.quick();
    if (hasChanged) imports!.afterSecondRepeat(second?.isBlocked === false && !problem);
    if (problem) throw this.#refuse(problem);
  }

  async endRehearsal(aheadMs: number, onCaller: readonly HolderSummary[] = []): Promise<void> {
    const { imports, watch } = this.setting;
    if (!this.#hasRepeated) imports?.afterFirstRepeat();
    this.#hasRepeated = true;
    // The caller has made these changes too, so what is left of them is this thread catching up.
    if (this.needsTrial) await this.#try(aheadMs).then(() => watch!.takeFar());
    this.#causes = [];
    this.#earlier = this.#sample;
    imports?.quick();
    // Imported modules have been given the caller's state.
    const problem = watch && !imports && compareModules(watch, onCaller, this.#atStart);
    if (problem) throw this.#refuse(problem);
  }

  notePiece(
    positions: Repeatable | undefined,
    isLast: boolean,
    items: readonly object[],
  ): PieceChanges {
    const { imports, watch } = this.setting;
    imports?.quick();
    // Only the package could miss what it has noted about an item.
    const table = watch?.weakTables.findEntry(items, false);
    if (table !== undefined) throw this.#refuse(describeWeakEntries(table));
    const deltas = watch?.takeNear() ?? [];
    const scratch = scratchIn(this.#trusted, deltas, isLast);
    const changes = { deltas, scratch, missed: this.#misses?.take() ?? [] };
    this.#misses?.noteChanges(deltas);
    // A small memo says little about a large one.
    const hasGrown = ({ holder }: Delta): boolean => {
      const tried = this.#triedSizes.get(holder) ?? Infinity;
      return holder.contents.values.length >= (tried < TINY_TABLE ? tried + 1 : 2 * tried);
    };
    const isDue = deltas.some(hasGrown) || performance.now() > this.#nextTrialAt;
    const isQuick = positions !== undefined && TRIAL_RUNS * positions.ms < QUICK_TRIAL_MS;
    const untried = (isDue && isQuick ? watch?.triable(deltas) : watch?.unexplained(deltas)) ?? [];
    this.#isNew = !this.needsTrial && untried.length > 0 && watch!.unexplained(untried).length > 0;
    this.#untried.push(...untried);
    if (this.#untried.length + this.#suspects.length > 0 && positions) this.#causes.push(positions);
    else this.#earlier = positions ?? this.#earlier;
    if (watch?.hasFar) this.#unchecked.push({ changes, positions });
    return changes;
  }

  forget(pieces: readonly PieceChanges[]): void {
    const { watch } = this.setting;
    const isFill = ({ holder }: Delta, change: Change): boolean =>
      !watch!.largeModulesOf(holder) &&
      (watch!.judge(holder, change) ?? 'memo') === 'memo' &&
      holder.fills(change) &&
      (holder.access.shape !== 'list' || change.key !== 'length');
    const fills = filterChanges(
      pieces.flatMap(({ deltas }) => deltas),
      isFill,
    );
    for (const delta of fills) undo({ ...delta, before: undefined });
  }

  suspect(paths: readonly Path[]): void {
    this.#suspects.push(...paths.flatMap((path) => this.setting.watch?.find(path) ?? []));
  }

  compare(): void {
    const { imports, watch, guard } = this.setting;
    const pieces = this.#unchecked.splice(0);
    const deltas = watch?.unexplained(watch.takeFar()) ?? [];
    if (deltas.length > 0) {
      const { changes, positions } = pieces.at(-1) ?? {};
      // Nothing tells which of several pieces has made a change, and the caller needs that for its own copy.
      const staysHere = deltas.every(({ holder }) => watch!.largeModulesOf(holder));
      if (!positions || (pieces.length > 1 && !staysHere)) throw this.#refuseChanges(deltas);
      if (pieces.length > 1) {
        this.#unplaced.push(...deltas);
        this.#suspects.push(...deltas.map(({ holder }) => holder));
      } else {
        changes!.deltas.push(...deltas);
        this.#untried.push(...deltas);
      }
      if (!this.#causes.includes(positions)) this.#causes.push(positions);
      if (this.#earlier === positions) this.#earlier = undefined;
    }
    imports?.slow(() => void (this.#sample && guard(this.#sample.run)));
  }

  async tryChanges(aheadMs: number): Promise<void> {
    const unexplained = await this.#try(aheadMs);
    unexplained.push(...this.setting.watch!.unexplained(this.#unplaced.splice(0)));
    if (unexplained.length > 0) throw this.#refuseChanges(unexplained);
  }

  writesOf(changes: PieceChanges): Write[] {
    const { watch } = this.setting;
    const writes = watch ? writesOf(watch, changes) : [];
    return writes.map((write) => ({ ...write, holder: write.holder.path }));
  }

  /** Each thread has made its own objects for a memo, where a loop's results would share one. */
  get checkResultPart(): ((object: object) => void) | undefined {
    if (this.#trusted.size === 0) return undefined;
    return (object) => {
      const memo = this.setting.watch!.memoOf(object);
      if (memo === undefined) return;
      throw this.#refuse(
        `its results share objects that items put in \`${memo}\`, and each thread would make its own. Return their keys, or fill it before the run.`,
      );
    };
  }

  takeHarmless(): HarmlessPlace[] {
    return this.#news.splice(0);
  }

  release(): void {
    this.#misses?.stop();
    for (const holder of this.#trusted) {
      const contents = this.#atStart.get(holder);
      if (contents && holder.harmless!.get(WHOLE) === 'memo')
        holder.replace(holder.entries(contents));
    }
  }

  async #repeat<T>(call: () => T | Promise<T>): Promise<GuardedOutcome<T> | undefined> {
    this.#misses?.stop();
    const outcome = await this.setting.guard(call);
    this.#misses?.start();
    this.#mayVary ||= this.#trustRandomPools() || outcome?.mayVary === true;
    return outcome && { ...outcome, mayVary: this.#mayVary };
  }

  /** A module may keep random bytes for later calls. Each thread needs its own, and its own place in them. */
  #trustRandomPools(): boolean {
    const { watch, isRandomPool } = this.setting;
    const keepers = (watch?.ofModules ?? []).filter(
      (holder) => holder.access.isSlow && holder.entries().some(([, value]) => isRandomPool(value)),
    );
    for (const holder of keepers) this.#trust(holder, WHOLE, 'cache');
    return keepers.length > 0;
  }

  /** Throws for what a trial shows to do harm, and gives the changes that it does not explain. */
  async #try(aheadMs: number): Promise<Delta[]> {
    const watch = this.setting.watch!;
    // Scratch space shows as such only beside positions that leave it otherwise.
    if (this.#causes.length > 0 && this.#earlier && !this.#causes.includes(this.#earlier))
      this.#causes.unshift(this.#earlier);
    this.#isNew = false;
    const [deltas, causes] = [this.#untried.splice(0), this.#causes.splice(0)];
    const suspects = this.#suspects.splice(0);
    const ms = TRIAL_RUNS * causes.reduce((sum, each) => sum + each.ms, 0);
    const isAffordable = aheadMs >= 0 && ms <= Math.max(QUICK_TRIAL_MS, aheadMs * TRIAL_SHARE);
    if (causes.length === 0 || !isAffordable) return watch.unexplained(deltas);
    for (const { holder } of deltas) {
      const { length } = holder.contents.values;
      this.#triedSizes.set(holder, length < SMALL_TABLE ? length : Infinity);
    }
    const began = performance.now();
    const parts = Math.max(Math.floor(MOST_STRETCHES / causes.length), 1);
    const stretches: Repeat[] = causes.flatMap((cause) => cause.split(parts));
    const outcome = await this.#repeat(() => tryChanges(watch, deltas, stretches, suspects));
    const now = performance.now();
    this.#nextTrialAt = now + (now - began) * WORK_PER_TRIAL;
    // A trial that has not ended may have left a memo empty.
    if (outcome && !outcome.result && deltas.length > 0) throw this.#refuseChanges(deltas);
    if (outcome?.result) this.#conclude(outcome.result, outcome.mayVary, deltas);
    return watch.unexplained(deltas);
  }

  #conclude(
    { results, growing, disproved, harmless }: TrialOutcome,
    mayVary: boolean,
    deltas: Delta[],
  ): void {
    if (growing.length > 0) throw this.#refuse(describeChanges(namesOf(growing), 'add to'));
    const differs = results.some(
      ({ first, second, third, other }) =>
        firstDifference(other!, first, mayVary ? second : first) >= 0 ||
        firstDifference(first, second, mayVary ? third : second) >= 0,
    );
    if (differs || disproved.length > 0)
      throw this.#refuse(describeChanges(namesOf(deltas), 'read and change'));
    for (const { holder, place, how } of harmless) this.#trust(holder, place, how);
    this.setting.watch!.bringNear([...this.#trusted]);
  }

  #trust(holder: Holder, place: unknown, how: Harmless): void {
    const key = place === WHOLE ? undefined : place;
    if (holder.harmless?.get(place) === how || typeof key === 'symbol') return;
    holder.trust(place, how);
    this.#trusted.add(holder);
    if (place === WHOLE && how === 'memo') this.#misses?.follow(holder);
    this.#news.push({ path: holder.path, key: key as string, how, blank: holder.blank });
  }

  #refuseChanges(deltas: readonly Delta[]): CaptureError {
    this.hasFailedInWatch = true;
    return this.#refuse(describeChanges(namesOf(deltas)));
  }

  #refuse(problem: string): CaptureError {
    return refuseState(this.setting.subject, problem);
  }
}
