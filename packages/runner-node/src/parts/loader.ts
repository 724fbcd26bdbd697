import type { Script } from 'node:vm';
import { evaluate, isMainRealm } from '../scopes/evaluate.js';
import { isCaching, readCode, writeCode } from './code-cache.js';
import { readInto } from './scratch.js';

/** The text of each part, by name. */
type PartTexts = Readonly<Record<string, string>>;

/** Where another thread's loader finds the parts. One of the two is present. */
export interface PartSources {
  readonly folder?: string;
  readonly texts?: PartTexts;
}

/** What a part's text evaluates to. */
type PartFunction = (exports: object, require: (id: string) => unknown) => void;

/** By then a short script has ended. */
const HOLD_TEXTS_AFTER_MS = 1000;

const fs = process.getBuiltinModule('node:fs');
const timers = process.getBuiltinModule('node:timers');

/**
 * Loads the parts of the Node build. A part is a CommonJS module that Node never sees, since only a
 * script can be given the code that V8 compiled for it in an earlier process.
 */
export class PartLoader {
  /** Its size is this thread's stage: each further part shows that more of the others has run. */
  readonly #exports = new Map<string, object>();
  readonly #scripts: { name: string; text: string; script: Script; savedStage: number }[] = [];
  #texts: PartTexts | undefined;
  #holdsTextsSoon = false;
  #cancelSave: (() => void) | undefined;

  /**
   * @param folder - Where the parts' files should be. Those are many times quicker to read than
   * `embedded`, which serves an application that was bundled.
   */
  constructor(
    private folder: string | undefined,
    private readonly embedded: () => PartTexts,
    private readonly saveAfterMs: number,
  ) {}

  /** The folder that pariter is installed in. Undefined if it is bundled. */
  get home(): string | undefined {
    return this.folder && process.getBuiltinModule('node:path').dirname(this.folder);
  }

  /** A part's exports. */
  load(name: string): object {
    let exports = this.#exports.get(name);
    if (exports) return exports;
    const run = this.#compile(name, this.#readFile(name) ?? this.#allTexts()[name]!);
    this.#exports.set(name, (exports = {}));
    run(exports, (id) => this.#require(id));
    this.#saveSoon();
    return exports;
  }

  /** What a worker needs to load the parts. `seesFiles` says that it is on this machine. */
  sourcesFor(seesFiles: boolean): PartSources {
    const { folder } = this;
    if (!seesFiles || folder === undefined || !fs.existsSync(folder))
      return { texts: this.#allTexts() };
    // A server may still start workers when a newer release has replaced the files.
    if (!this.#holdsTextsSoon) timers.setTimeout(this.#holdTexts, HOLD_TEXTS_AFTER_MS).unref();
    this.#holdsTextsSoon = true;
    return { folder };
  }

  #require(id: string): unknown {
    if (id === 'pariter:loader') return { loader: this };
    return id.startsWith('node:') ? process.getBuiltinModule(id) : this.load(id.slice(2, -3));
  }

  #allTexts(): PartTexts {
    if (this.#texts) return this.#texts;
    const files = this.folder && fs.existsSync(this.folder) ? fs.readdirSync(this.folder) : [];
    const texts = files.map((file) => [file.slice(0, -3), this.#readFile(file.slice(0, -3))]);
    const isWhole = texts.length > 0 && texts.every(([, text]) => text !== undefined);
    return (this.#texts = isWhole ? (Object.fromEntries(texts) as PartTexts) : this.embedded());
  }

  readonly #holdTexts = (): void => {
    try {
      this.#allTexts();
    } catch {
      // The files are gone already, which the next start of a worker will report.
    }
  };

  #readFile(name: string): string | undefined {
    if (this.folder === undefined) return undefined;
    let descriptor;
    try {
      descriptor = fs.openSync(`${this.folder}/${name}.js`, 'r');
      // The build keeps parts to ASCII, which is the quickest to decode.
      return readInto(descriptor, 0, fs.fstatSync(descriptor).size).toString('latin1');
    } catch {
      if (this.#exports.size === 0) this.folder = undefined;
      return undefined;
    } finally {
      if (descriptor !== undefined) fs.closeSync(descriptor);
    }
  }

  #compile(name: string, text: string): PartFunction {
    const filename = `pariter-${name}.js`;
    if (!isMainRealm() || !isCaching()) return evaluate(text, filename) as PartFunction;
    const cached = readCode(name, text);
    const { Script } = process.getBuiltinModule('node:vm');
    const script = new Script(text, { filename, cachedData: cached?.data });
    const savedStage = cached && !script.cachedDataRejected ? cached.stage : 0;
    this.#scripts.push({ name, text, script, savedStage });
    return script.runInThisContext() as PartFunction;
  }

  get #outdated() {
    return this.#scripts.filter(({ savedStage }) => savedStage < this.#exports.size);
  }

  #saveSoon(): void {
    if (this.#cancelSave || this.#outdated.length === 0) return;
    const timer = timers.setTimeout(this.#save, this.saveAfterMs).unref();
    process.once('exit', this.#save);
    this.#cancelSave = () => {
      timers.clearTimeout(timer);
      process.off('exit', this.#save);
    };
  }

  readonly #save = (): void => {
    this.#cancelSave?.();
    this.#cancelSave = undefined;
    for (const each of this.#outdated) {
      each.savedStage = this.#exports.size;
      writeCode(each.name, each.text, each.savedStage, () => each.script.createCachedData());
    }
  };
}
