import type { Script } from 'node:vm';
import { evaluate, isMainRealm } from '../scopes/evaluate.js';
import { isCaching, readCode, writeCode } from './code-cache.js';

/** A part of the library that is kept as the text of an expression until it is needed. */
export interface Program {
  /** Its name in stack traces. */
  readonly name: string;
  /** Its file, in the loader's folder. */
  readonly file: string;
  /** The same text, for an application that was bundled and has no such file. */
  embedded(): string;
}

/** By then a first run has got going, and V8 has not yet dropped the code of its start. */
const SAVE_AFTER_MS = 300;

/** Reads and runs the library's programs. What V8 compiles of them is kept for later processes. */
export class ProgramLoader {
  /** Its size is the process's stage: each further program shows that more of the others has run. */
  readonly #texts = new Map<Program, { bytes: Buffer; source: string }>();
  readonly #running: { bytes: Buffer; script: Script; savedStage: number }[] = [];
  #cancelSave: (() => void) | undefined;

  /** @param folder - Where the programs' files should be. It is forgotten if they are not. */
  constructor(public folder: string | undefined) {}

  textOf(program: Program): string {
    return this.#read(program).source;
  }

  /** The value of the program's expression. */
  run(program: Program): unknown {
    const { bytes, source } = this.#read(program);
    if (!isMainRealm() || !isCaching()) return evaluate(source, program.name);
    const cached = readCode(bytes);
    const { Script } = process.getBuiltinModule('node:vm');
    const script = new Script(source, { filename: program.name, cachedData: cached?.data });
    const savedStage = cached && !script.cachedDataRejected ? cached.stage : 0;
    this.#running.push({ bytes, script, savedStage });
    this.#saveSoon();
    return script.runInThisContext();
  }

  #read(program: Program): { bytes: Buffer; source: string } {
    let text = this.#texts.get(program);
    if (text) return text;
    const bytes = this.#readFile(program) ?? Buffer.from(program.embedded());
    // The build keeps programs to ASCII, which is the quickest to decode.
    this.#texts.set(program, (text = { bytes, source: bytes.toString('latin1') }));
    this.#saveSoon();
    return text;
  }

  /** Many times faster than having V8 parse the embedded string. */
  #readFile({ file }: Program): Buffer | undefined {
    try {
      const { readFileSync } = process.getBuiltinModule('node:fs');
      return this.folder === undefined ? undefined : readFileSync(`${this.folder}/${file}`);
    } catch {
      return (this.folder = undefined);
    }
  }

  get #outdated() {
    return this.#running.filter(({ savedStage }) => savedStage < this.#texts.size);
  }

  #saveSoon(): void {
    if (this.#outdated.length === 0) return;
    this.#cancelSave?.();
    const { setTimeout, clearTimeout } = process.getBuiltinModule('node:timers');
    const timer = setTimeout(this.#save, SAVE_AFTER_MS).unref();
    process.once('exit', this.#save);
    this.#cancelSave = () => {
      clearTimeout(timer);
      process.off('exit', this.#save);
    };
  }

  readonly #save = (): void => {
    this.#cancelSave?.();
    for (const each of this.#outdated) {
      each.savedStage = this.#texts.size;
      writeCode(each.bytes, each.savedStage, () => each.script.createCachedData());
    }
  };
}
