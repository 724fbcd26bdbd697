import type { Analysis, Parser } from '../analysis/types.js';
import type { FunctionCode } from '../bundle.js';
import { Lru } from '../lru.js';
import type { Environment, Modules, Reference, ScriptPosition, ScopeReader } from '../platform.js';
import { isNative, sourceOf } from '../reflect.js';
import type { ReviveCache } from '../revive/cache.js';
import type { SetUpFinder } from '../set-up.js';
import type { Checking } from '../state/checking.js';
import type { Closures, Evaluate } from '../types.js';
import { warnOnce } from '../warnings.js';
import type { Capturing } from './capturing.js';
import type { Importing } from './import-rounds.js';
import type { WatchHistory, WatchKind } from './watch-history.js';

export interface ClosuresOptions {
  readonly evaluate: Evaluate;
  readonly scopeReader: ScopeReader;
  /** Called once, on first need. Until a promise for it settles, captures have a `ready`. */
  readonly loadParser: () => Parser | Promise<Parser>;
  /** Gives `capturing`. It is called only once the parser is there, and so may load with that. */
  readonly capturing: () => Capturing;
  /** Without it, every function crosses as text, and nothing uncopyable crosses at all. */
  readonly modules?: Modules | undefined;
  /** Without it, workers have packages as they are imported. */
  readonly findSetUp?: SetUpFinder | undefined;
  /** Gives the result of `createImporting`. Without it, a program's own code is always copied. */
  readonly importing?: (() => Importing) | undefined;
  /** Gives `checking`. It needs a reader that can assign. Without it, no state is watched. */
  readonly checking?: (() => Checking) | undefined;
  /** Shows a warning to the user. By default, on the console. */
  readonly emitWarning?: (message: string) => void;
}

/** What is kept about one function text. */
export interface FunctionText {
  readonly source: string;
  /** Undefined for a native function, and for syntax that the parser does not know. */
  readonly analysis: Analysis | undefined;
  /** Parsed again only for a compiler, since a tree is large. */
  syntax?: ReturnType<Parser['syntaxOf']>;
  /** Its code for each place and each way of declaring its variables. */
  readonly codes: Lru<string, FunctionCode>;
  /** Whether a worker has replayed the set-up for a callback of this text. */
  hasPassedTrial?: boolean;
  /** Each kind of check has its own, since passing one says nothing of another. */
  watches?: Partial<Record<WatchKind, WatchHistory>>;
  /** Where it was first seen, if it has no free variables. Null if that could not be told. */
  position?: ScriptPosition | null;
}

/** Where a function lives that has only its module around it. */
export interface ModuleFunction {
  readonly scope: string;
  /** The variable of that scope which holds the function, if there is one. */
  readonly name: string | undefined;
  readonly position: ScriptPosition | undefined;
}

const MOST_TEXTS = 2048;
const MOST_CODES_OF_A_TEXT = 16;

/** What all the captures of a thread share. */
export class CaptureCache {
  readonly evaluate: Evaluate;
  readonly reader: ScopeReader;
  readonly modules: Modules | undefined;
  /** Made when callbacks are first rebuilt on this thread. */
  reviveCache: ReviveCache | undefined;
  readonly findSetUp: SetUpFinder | undefined;
  readonly importing: ClosuresOptions['importing'];
  readonly checking: ClosuresOptions['checking'];
  /** Where the functions that were given to `everyThread` stand. */
  readonly everyThread = new Map<string, ScriptPosition>();
  /** The values that those put on the global object. */
  readonly globalsOfEveryThread = new WeakMap<object, Reference>();
  readonly warn: Closures['warn'];
  /** Functions whose free names all turned out to be globals. That cannot change. */
  readonly selfContained = new WeakMap<object, Environment>();
  /** Functions of a module's top level, whose variables another function's scopes may show. */
  readonly moduleFunctions = new WeakMap<object, ModuleFunction>();
  /** Large data and classes that have passed their check, and need not be looked at again. */
  readonly checked = new WeakSet<object>();
  /** The modules that some worker has been told to load. */
  readonly sentModules = new Set<string>();
  parser: Parser | undefined;
  private loading: Promise<void> | undefined;
  private readonly texts = new Lru<string, FunctionText>(MOST_TEXTS);
  private readonly textsByFunction = new WeakMap<object, FunctionText>();
  private readonly declarations = new WeakMap<object, boolean>();

  constructor(private readonly options: ClosuresOptions) {
    this.evaluate = options.evaluate;
    this.reader = options.scopeReader;
    this.modules = options.modules;
    this.findSetUp = options.findSetUp;
    this.importing = options.importing;
    this.checking = options.checking;
    this.warn = warnOnce(options.emitWarning ?? ((message) => console.warn(`pariter: ${message}`)));
  }

  /** Gives undefined once `parser` is there. */
  loadParser(): Promise<void> | undefined {
    if (this.parser || this.loading) return this.loading;
    const loaded = this.options.loadParser();
    if ('analyse' in loaded) this.parser = loaded;
    else {
      const keep = (parser: Parser): void => void (this.parser = parser);
      this.loading = loaded.then(keep).finally(() => (this.loading = undefined));
    }
    return this.loading;
  }

  /** Whether `parser` is there, or could be loaded at once. */
  hasParser(): boolean {
    // The next capture tries again, and reports the failure.
    this.loadParser()?.catch(() => {});
    return this.parser !== undefined;
  }

  /** Whether `fn` was written as a declaration. Its own text looks the same either way. */
  isDeclaration(fn: object, position: ScriptPosition | undefined): boolean {
    if (!this.declarations.has(fn)) {
      const before = position && this.reader.textBefore?.(position);
      this.declarations.set(fn, before !== undefined && this.parser!.endsInDeclaration(before));
    }
    return this.declarations.get(fn)!;
  }

  /** Needs the parser. */
  textOf(fn: object): FunctionText {
    let text = this.textsByFunction.get(fn);
    if (text) return text;
    const source = sourceOf(fn);
    text =
      this.texts.get(source) ??
      this.texts.set(source, {
        source,
        analysis: isNative(source) ? undefined : this.parser!.analyse(source),
        codes: new Lru(MOST_CODES_OF_A_TEXT),
      });
    // Hashing a short text is cheaper than a weak entry for each of a million fresh closures.
    if (source.length > 1000) this.textsByFunction.set(fn, text);
    return text;
  }
}
