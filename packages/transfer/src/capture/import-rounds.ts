import { CaptureError } from '../errors.js';
import type { AskWorker, ModuleImporter } from '../imports.js';
import type { Callback, CaptureAttempt, CaptureOptions, CaptureRequest } from '../types.js';
import type { CaptureCache } from './cache.js';
import { ImportedCallbacks } from './imported.js';
import { urlOf } from './origin.js';
import { checkResultOfImport } from './results.js';
import type { Snapshot } from './snapshot.js';
import { WarmUp } from './warm-up.js';

const LARGE_CHARS = 40_000;
/** Each round finds the modules that the last one's closures lead to. */
const MOST_ROUNDS = 5;
/** A thread's start, and the caller's share of the surveys. */
const START_MS = 150;
/** A new thread runs a package slowly for a few times as long as it takes to load it. */
const WORK_PER_LOAD = 4;
/** Most of a larger program is a framework around the call, which workers need not load. */
const MOST_LOAD_MS = 200;
/** Much code of the program's own takes further surveys, and long to follow and to search for state. */
const MUCH_OWN = { fromChars: 500_000, mostChars: 1_200_000, msPerChar: 8e-4 };
/** A program speeds up for several times as long as it takes to load. */
const WARM_UP_PER_LOAD = 3;
/** Listing scripts takes about a quarter as long as loading them. */
const WORK_PER_LISTING = 1;

/** How long one round may take on the calling thread. It gets longer once a survey has been paid for. */
const SHARE_OF_WORK = 0.1;
const LEAST_BUDGET_MS = 300;
const SURVEYED_BUDGET_MS = 1500;

export interface ImportRequest extends CaptureRequest {
  readonly ask: AskWorker;
  /** Whether dependencies are listed as far as the program's own modules are. */
  readonly isThorough: boolean;
  /** Why a copy has failed. */
  readonly refusals: readonly Error[];
}

/** Has workers survey the modules that a run's callbacks lead to, until the callbacks can be sent. */
export class ImportRounds {
  readonly #tried = new Set<string>();
  readonly #warmUp = new WarmUp();
  #ownChars: number | undefined;
  #loadCostMs: number | undefined;
  #hasCheckedResult = false;
  #rounds = 0;
  /** How long the last survey took. */
  #surveyMs = 0;
  #hasWaited = false;

  constructor(
    private readonly importer: ModuleImporter,
    private readonly cache: CaptureCache,
    private readonly callbacks: readonly Callback[],
    private readonly options: CaptureOptions,
  ) {}

  /** Why modules that the callbacks need could not be imported. */
  get obstacles(): CaptureError[] {
    return [...this.#tried].flatMap((url) => {
      const obstacle = this.importer.obstacleTo(url);
      const fix =
        'Move the work into a module that only declares things, and load that with using(() => import(…)).';
      return obstacle
        ? new CaptureError(`Workers cannot import ${url}, since it ${obstacle}. ${fix}`)
        : [];
    });
  }

  /** Whether the program has so much code of its own, which workers can import, that no copy is tried. */
  isProgramLarge(snapshot: Snapshot): boolean {
    return this.#ownSize(snapshot) > LARGE_CHARS;
  }

  /** Gives undefined if the callbacks reach nothing that workers can import. */
  next(snapshot: Snapshot, request: ImportRequest): CaptureAttempt | undefined {
    const { importer, cache, callbacks, options } = this;
    if (request.firstResult !== undefined && !this.#hasCheckedResult) {
      this.#hasCheckedResult = true;
      checkResultOfImport(cache, request.firstResult);
    }
    // A worker is of use only after another step of that length, and slow for one more.
    if (request.aheadMs < this.#surveyMs) return { kind: 'too short' };
    const homes = this.#homes(snapshot);
    for (const url of homes) this.#tried.add(url);
    let wanted = homes.filter((url) => importer.needsSurvey(url));
    if (wanted.length === 0) {
      // The run brings its callbacks to rest while it waits.
      if (!request.isEager && !this.#hasWaited && homes.some((url) => importer.isSurveyed(url)))
        return this.#wait(Promise.resolve());
      const mayWant = this.#rounds < MOST_ROUNDS;
      const least = this.#rounds > 0 ? SURVEYED_BUDGET_MS : LEAST_BUDGET_MS;
      const deadline = performance.now() + Math.max(request.aheadMs * SHARE_OF_WORK, least);
      const context = {
        importer,
        homes,
        firstItems: request.firstItems?.length ? request.firstItems : [options.sampleItem],
        mayWant,
        deadline,
        obstacles: [...request.refusals, ...this.obstacles],
      };
      const capture = new ImportedCallbacks(cache, snapshot, callbacks, options, context);
      wanted = capture.wanted;
      if (wanted.length === 0) {
        if (!capture.importsAnything) return undefined;
        if (!request.isEager && !this.#hasWaited) return this.#wait(Promise.resolve());
        capture.finish(request.isEager);
        return { kind: 'ready', capture };
      }
    }
    // After a trial, a worker is running and has loaded the packages.
    const isBegun = this.#rounds > 0 || request.isThorough;
    if (!isBegun && !this.#repaysImport(snapshot, request)) return { kind: 'too short' };
    this.#rounds++;
    for (const url of wanted) this.#tried.add(url);
    const began = performance.now();
    const survey = importer.survey(wanted, homes, request.ask, request.isThorough);
    return this.#wait(survey.then(() => void (this.#surveyMs = performance.now() - began)));
  }

  /** Whether the work ahead is worth listing the program's scripts, which a copy may have to. */
  repaysListing(request: CaptureRequest): boolean {
    const loadMs = this.#loadMs();
    return this.#repaysWarmUp(request) && warmAheadMs(request, loadMs) >= WORK_PER_LISTING * loadMs;
  }

  #repaysImport(snapshot: Snapshot, request: CaptureRequest): boolean {
    const { fromChars, mostChars, msPerChar } = MUCH_OWN;
    const chars = Math.min(this.#ownSize(snapshot), mostChars) - fromChars;
    const loadMs = this.#loadMs() + msPerChar * Math.max(chars, 0);
    const repaysLoad = warmAheadMs(request, loadMs) >= START_MS + WORK_PER_LOAD * loadMs;
    return this.#repaysWarmUp(request) && repaysLoad;
  }

  #repaysWarmUp(request: CaptureRequest): boolean {
    const use = this.importer.cpuUse();
    return !use || this.#warmUp.repays(request, use, this.#loadMs());
  }

  #ownSize(snapshot: Snapshot): number {
    return (this.#ownChars ??= this.importer.ownChars(this.#homes(snapshot)));
  }

  #loadMs(): number {
    return (this.#loadCostMs ??= Math.min(this.importer.loadCostMs(), MOST_LOAD_MS));
  }

  /** The modules in which the callbacks were written. */
  #homes(snapshot: Snapshot): string[] {
    const origins = { cache: this.cache, snapshot, inlineCallbacks: [] };
    return [...new Set(this.callbacks.flatMap(({ fn }) => urlOf(origins, fn) ?? []))];
  }

  #wait(until: Promise<void>): CaptureAttempt {
    this.#hasWaited = true;
    return { kind: 'waiting', until, needsRest: true };
  }
}

/** What the work ahead will take once this thread has warmed up a program that took `loadMs` to load. */
const warmAheadMs = ({ aheadMs, workedMs }: CaptureRequest, loadMs: number): number =>
  aheadMs / (1 + (WARM_UP_PER_LOAD * loadMs) / workedMs);

/** Only a run that imports needs this. Nothing else imports it, so that it can load late. */
export function createImporting(importer: ModuleImporter) {
  return {
    begin: (
      cache: CaptureCache,
      callbacks: readonly Callback[],
      options: CaptureOptions,
    ): ImportRounds => new ImportRounds(importer, cache, callbacks, options),
  };
}

export type Importing = ReturnType<typeof createImporting>;
