import { CaptureError, type ModuleHost, type ModuleUse, type Reference } from '@pariter/transfer';
import { inspector, keepDebugger } from '../scopes/session.js';
import { tryRead } from '../scopes/try-read.js';
import { edit, type Edit } from './edit.js';
import { Growth } from './growth.js';
import { loadGuarded } from './guarded.js';
import { type Difference, NodeIndex, type Place } from './holdings.js';
import { Lister } from './lister.js';
import {
  listingOf,
  type ModuleFile,
  type Survey,
  type SurveyAnswer,
  type SurveyRequest,
  toSurvey,
} from './listing.js';
import { MissingEntries } from './missing-entries.js';
import { isOwnModule } from './own-modules.js';
import { isWeak, markOf, MEMORY, Scope } from './parts.js';

/** How long after a survey the debugger stays on, for the next survey or for the run. */
const KEEP_DEBUGGER_MS = 1500;

/** A worker's side of imports. No script in `ownFolder` is the program's. */
export class WorkerModules implements ModuleHost {
  #index = new NodeIndex();
  #surveys: string[] = [];
  /** Loads and surveys take turns, since each goes on from the nodes of the last. */
  #turn: Promise<unknown> = Promise.resolve();
  /** The nodes that runs have changed, or may have. */
  readonly #changed = new Set<number>();
  readonly #patched = new Set<string>();
  #users = 0;
  #releaseDebugger: (() => void) | undefined;

  constructor(private readonly ownFolder: string | undefined) {}

  referenceTo(value: unknown): Reference | undefined {
    return this.#index.referenceTo(value);
  }

  valueOf(reference: Reference): unknown {
    return this.#index.valueOf(reference);
  }

  survey(request: unknown): Promise<SurveyAnswer> {
    const { earlier, files, homes, isThorough } = request as SurveyRequest;
    return this.#inTurn(async () => {
      // A debugger that starts after the modules have loaded has them all compiled again.
      this.#keepDebugger();
      inspector()!.during('Debugger', () => {});
      await this.#catchUp(earlier, true);
      const [modules, obstacles] = [new Map<ModuleFile, unknown>(), new Map<string, string>()];
      for (const file of files) {
        const loaded = await loadGuarded(file);
        if ('exports' in loaded) modules.set(file, loaded.exports);
        else obstacles.set(file.id, loaded.obstacle);
      }
      const isOwn = (url: string) => isOwnModule(url, homes, this.ownFolder);
      const survey = toSurvey(new Lister(this.#index, isOwn, isThorough).list(modules));
      this.#surveys.push(survey.id);
      this.#keepDebugger();
      return { survey, obstacles };
    });
  }

  load(surveys: unknown): Promise<ModuleUse> {
    return this.#inTurn(async () => {
      this.#keepDebugger();
      await this.#catchUp(surveys as Survey[], false);
      // What an earlier run has left may be out of date, but a run that is under way still needs it.
      return this.#use(this.#users++ === 0 ? this.#undoing() : []);
    });
  }

  /** Keeps the debugger until a run's work begins, or until nothing has come for a while. */
  #keepDebugger(): void {
    const { setTimeout, clearTimeout } = process.getBuiltinModule('node:timers');
    const release = keepDebugger();
    const timer = setTimeout(release, KEEP_DEBUGGER_MS).unref();
    this.#releaseDebugger?.();
    this.#releaseDebugger = () => (clearTimeout(timer), release());
  }

  #inTurn<T>(work: () => Promise<T>): Promise<T> {
    const done = this.#turn.then(work);
    this.#turn = done.catch(() => {});
    return done;
  }

  /** Follows the surveys that other workers have made. With `isExact`, it must have no more than those. */
  async #catchUp(surveys: readonly Survey[], isExact: boolean): Promise<void> {
    // A run may end before it hears of its survey, and the caller then goes on without that.
    const isAhead = this.#surveys.some((id, at) => (surveys[at] ? surveys[at].id !== id : isExact));
    if (isAhead) {
      if (this.#users > 0)
        throw new CaptureError('A worker was busy with other modules of the program.');
      edit(this.#index, this.#undoing());
      [this.#index, this.#surveys] = [new NodeIndex(), []];
    }
    for (const survey of surveys.slice(this.#surveys.length)) {
      const listing = listingOf(survey);
      const exports = new Map<ModuleFile, unknown>();
      for (const step of listing.steps) {
        if (step.kind !== 'module') continue;
        const loaded = await loadGuarded(step.file);
        if ('obstacle' in loaded) throw new Error(`${step.file.id} ${loaded.obstacle}`);
        exports.set(step.file, loaded.exports);
      }
      const differences = this.#index.follow(listing, (file) => exports.get(file));
      this.#surveys.push(survey.id);
      // What a dependency has gained here is its own cache.
      const isListed = ({ place, edges }: Difference) =>
        edges.length > 0 || this.#index.own.has(place.node);
      edit(this.#index, this.#reverse(differences.filter(isListed)));
    }
  }

  /** The edits that make the changed nodes as they were listed. */
  #undoing(): Edit[] {
    const differences = [...this.#changed].flatMap((node) => this.#index.compare(node));
    this.#changed.clear();
    return this.#reverse(
      differences.filter(
        ({ place }) => this.#index.own.has(place.node) || this.#patched.has(keyOf(place)),
      ),
    );
  }

  #reverse(differences: readonly Difference[]): Edit[] {
    const index = this.#index;
    return differences.flatMap(({ place, edges }) => {
      const values = edges.map((edge) => index.valueAt(edge));
      // Each thread has its own of what cannot be matched, such as shared memory.
      const isKnown = edges.every((edge, at) => !Array.isArray(edge) || values[at] !== undefined);
      const isPart = 'key' in place || ('from' in place && !isWeak(index.values[place.node]));
      return isKnown && isPart ? { place, values } : [];
    });
  }

  #use(undoing: Edit[]): ModuleUse {
    const index = this.#index;
    const exit = watchExit();
    let isReleased = false;
    for (const node of index.own) this.#changed.add(node);
    const missing: MissingEntries[] = [];
    const apply: ModuleUse['apply'] = (changes) => {
      const edits = changes as readonly Edit[];
      const places = new Set(edits.map(({ place }) => keyOf(place)));
      const undone = undoing
        .splice(0)
        .filter(({ place }) => 'from' in place || !places.has(keyOf(place)));
      for (const { place } of edits) {
        this.#changed.add(place.node);
        this.#patched.add(keyOf(place));
      }
      edit(index, [...undone, ...edits]);
    };
    return {
      apply,
      applyUnfilled(changes) {
        const rest = (changes as readonly Edit[]).filter(({ place, values }) => {
          const map = index.values[place.node];
          const isAddedToMap =
            map instanceof Map &&
            'from' in place &&
            place.from === index.expansions.get(place.node)!.contents!.length;
          if (!isAddedToMap) return !isFilled(index, place);
          missing.push(
            new MissingEntries(
              map,
              values.filter((_, at) => at % 2 === 0),
              index.labelOf(place),
            ),
          );
          return false;
        });
        apply(rest);
      },
      findMissed: () => missing.find(({ isMissed }) => isMissed)?.label,
      watchGrowth: (captured) => new Growth(index, captured),
      readVariable(fn, name) {
        const scope = Scope.allOf(fn).findLast(({ variables }) => name in variables);
        return scope && tryRead(scope.variables, name);
      },
      beginWork: () => this.#releaseDebugger?.(),
      processChange: exit.find,
      release: () => {
        if (isReleased) return;
        isReleased = true;
        this.#users--;
        for (const each of [exit, ...missing]) each.stop();
      },
    };
  }
}

const keyOf = (place: Place): string => `${place.node} ${'key' in place ? place.key : ''}`;

/** In a table, any entry that this thread has added shows that items fill it. */
function isFilled(index: NodeIndex, place: Place): boolean {
  const { keys = [], edges = [] } = index.expansions.get(place.node) ?? {};
  const at = 'key' in place ? keys.indexOf(place.key) : -1;
  const edge = edges[at];
  if (Array.isArray(edge)) {
    const [mark, value] = [index.marks[edge[0] as number]!, index.valueAt(edge)];
    if (mark.startsWith(MEMORY) && markOf(value as object) !== mark) return true;
  }
  const isTable =
    at < 0 && index.marks[place.node] === 'object' && !(index.values[place.node] instanceof Scope);
  return index
    .compare(place.node)
    .some((other) => keyOf(other.place) === keyOf(place) || (isTable && other.edges.length === 0));
}

let exitWatchers = 0;
let exitAttempts = 0;
let realExit: unknown;

/** On a worker, `process.exit` would end only that thread, and its `exitCode` means nothing. */
function watchExit(): { find: () => string | undefined; stop: () => void } {
  const [attempts, { exitCode }] = [exitAttempts, process];
  if (exitWatchers++ === 0) {
    realExit = Reflect.get(process, 'exit');
    process.exit = () => {
      exitAttempts++;
      throw new CaptureError(
        'A callback calls process.exit, which only the calling thread can do.',
      );
    };
  }
  return {
    find() {
      if (exitAttempts > attempts) return 'calls process.exit';
      return process.exitCode === exitCode ? undefined : 'sets process.exitCode';
    },
    stop() {
      if (--exitWatchers > 0) return;
      Reflect.set(process, 'exit', realExit);
      process.exitCode = undefined;
    },
  };
}
