import { contextOf } from '../../scopes/context.js';
import { evaluate } from '../../scopes/evaluate.js';
import { locateAbsolute, packageOf, toPath } from '../../scopes/files.js';
import { HOST, type ReplayScope, type ReplayStep } from '../plan.js';
import type { Outcome } from './attempt.js';
import { block } from './guarded-context.js';

/** Evaluates code where a scope's variables are visible. */
type Evaluator = (code: string, host: object) => unknown;

/** The values that steps have kept, by step. */
export const kept = new Map<string, unknown>();
const modules = new Map<string, { exports: Record<string, unknown> }>();

function moduleAt(url: string): { exports: Record<string, unknown> } {
  if (!modules.has(url)) modules.set(url, { exports: {} });
  return modules.get(url)!;
}

/**
 * A worker's copy of one of the application's scopes. Its variables are real ones, so that replayed
 * functions run as fast as the originals.
 */
export class LiveScope {
  /** The steps that it has been given, and why each that failed did. */
  readonly steps = new Map<string, { readonly step: ReplayStep } & Outcome>();
  readonly #evaluate: Evaluator;

  constructor(
    public description: ReplayScope,
    readonly parent: LiveScope | undefined,
  ) {
    const { names, isStrict, url } = description;
    const declarations = names.length > 0 ? `var ${names.join()};` : '';
    const body = `${declarations} return function () { const ${HOST} = arguments[1]; return eval(arguments[0]); };`;
    if (parent) {
      this.#evaluate = parent.#evaluate(`(function () { ${body} })()`, {}) as Evaluator;
      return;
    }
    const { filename, dirname } = contextOf(url)['import.meta'] as ImportMeta;
    const module = moduleAt(url);
    const given = {
      module,
      exports: module.exports,
      __vite_ssr_exports__: module.exports,
      __filename: filename,
      __dirname: dirname,
      require: contextOf(url).require,
    };
    const code = `function (${Object.keys(given).join()}) { ${isStrict ? '"use strict";' : ''} ${body} }`;
    this.#evaluate = (evaluate(code, 'pariter-replay') as (...args: unknown[]) => Evaluator)(
      ...Object.values(given),
    );
  }

  run(step: ReplayStep): unknown {
    const { url } = this.description;
    // The padding puts the code on its own line, so stack traces point into the user's file.
    const code = `(${step.awaits ? 'async ' : ''}() => {${'\n'.repeat(step.line)}${step.code}\n})()\n//# sourceURL=${encodeURI(decodeURI(url)).replaceAll("'", '%27')}`;
    return this.#evaluate(code, this.#hostFor(step));
  }

  get(name: string): unknown {
    return this.#evaluate(name, {});
  }

  set(name: string, given: unknown): void {
    this.#evaluate(`${name} = ${HOST}.given`, { given });
  }

  #hostFor({ id, given, kind }: ReplayStep): object {
    const { url, modules: replayed } = this.description;
    const context = contextOf(url) as {
      import(name: string, options: unknown): Promise<unknown>;
      require: NodeJS.Require;
      'import.meta': object;
    };
    const module = moduleAt(url);
    const define = (name: string, get: () => unknown) =>
      Object.defineProperty(module.exports, name, { get, enumerable: true, configurable: true });
    /** The application's own modules are never loaded for a name that is computed. */
    const check = (specifier: string): void => {
      const isOwn =
        /^[./]|^file:/.test(specifier) &&
        !packageOf(toPath(specifier) ?? specifier) &&
        !/\.json$/.test(specifier);
      if (isOwn && kind === 'statement') block(`loads ${specifier}`);
    };
    const urlOf = (specifier: string): string => {
      const path = specifier.startsWith('/') && locateAbsolute(specifier, toPath(url)!);
      return path ? process.getBuiltinModule('node:url').pathToFileURL(path).href : specifier;
    };
    return {
      given,
      module,
      meta: context['import.meta'],
      keep: (value: unknown) => kept.set(id, value),
      kept: (step: string) => kept.get(step),
      export: define,
      exportAll(from: Record<string, unknown>) {
        for (const name of Object.keys(from))
          if (name !== 'default' && !(name in module.exports)) define(name, () => from[name]);
      },
      require(specifier: string): unknown {
        if (Object.hasOwn(replayed, specifier)) return moduleAt(replayed[specifier]!).exports;
        return (check(specifier), context.require(specifier));
      },
      async import(specifier: string, options?: unknown): Promise<unknown> {
        if (!Object.hasOwn(replayed, specifier))
          return (check(specifier), context.import(urlOf(specifier), options));
        const { exports } = moduleAt(replayed[specifier]!);
        return 'default' in Object(exports)
          ? exports
          : Object.create(Object(exports) as object, { default: { value: exports } });
      },
    };
  }
}
