import type { AnyNode } from 'acorn';
import type { Variable } from 'eslint-scope';
import { type ReplayScope, type ReplayStep, type ReplayVariable, variableId } from '../plan.js';
import { compareOrder, hoisted } from './application.js';
import { type ParsedScript, scriptOf } from './parsed-script.js';
import type { AppProgress } from './progress.js';
import type { Located } from './scripts.js';
import { isFunction } from './syntax.js';

/** A step while its plan is being made. */
export interface DraftStep extends Located {
  /** The block that it runs in. */
  readonly block: AnyNode;
  readonly order: readonly number[];
  readonly step: Omit<ReplayStep, 'reads' | 'readsLater' | 'writes' | 'declares' | 'problem'> & {
    problem: string | undefined;
    readonly reads: ReplayVariable[];
    readonly readsLater: ReplayVariable[];
    readonly writes: ReplayVariable[];
    readonly declares: ReplayVariable[];
  };
}

export function scopeIdOf(script: ParsedScript, block: AnyNode): string {
  return block === script.top ? script.file.url : `${script.file.url}#${block.start}`;
}

export function idOf(variable: Variable): ReplayVariable {
  const script = scriptOf(variable);
  return variableId(scopeIdOf(script, script.blockOf(variable)), variable.name);
}

/** The start of some code and its place, as in "`md.use(x)` at /app/main.js:3". */
export function labelOf({ script, node }: Located): string {
  const text = script.textOf(node).replace(/\s+/g, ' ').replace(/;$/, '');
  const shown = text.length > 50 ? `${text.slice(0, 49)}…` : text;
  const line = script.lineOf(node);
  const before = script.offsetOf(line, 0);
  const { findSourceMap } = process.getBuiltinModule('node:module');
  const origin = findSourceMap(script.file.url)?.findEntry(line, node.start - before);
  const original = origin && 'originalLine' in origin ? origin.originalLine : line;
  return `\`${shown}\` at ${script.file.path}:${original + 1}`;
}

/** The steps of one plan, each once. */
export class StepList {
  readonly #drafts = new Map<string, DraftStep>();

  constructor(private readonly progress: AppProgress) {}

  get drafts(): DraftStep[] {
    return [...this.#drafts.values()].sort((a, b) => compareOrder(a.order, b.order));
  }

  /** `variant` tells apart the steps that are made from one node. */
  find({ script, node }: Located, variant = ''): DraftStep | undefined {
    return this.#drafts.get(keyOf(script, node, variant));
  }

  /** Adds a step that reads and writes nothing yet. `block` is by default the nearest that is tracked. */
  add(
    { script, node }: Located,
    variant: string,
    parts: Pick<ReplayStep, 'code' | 'awaits' | 'kind' | 'given'>,
    block = this.blockAround({ script, node }),
  ): DraftStep {
    const id = keyOf(script, node, variant);
    const draft: DraftStep = {
      script,
      node,
      block,
      order: this.orderOf({ script, node }, block),
      step: {
        ...parts,
        scope: scopeIdOf(script, block),
        id,
        offset: node.start,
        isDeclarator: node.type === 'VariableDeclarator',
        line: script.lineOf(node),
        label: labelOf({ script, node }),
        problem: undefined,
        reads: [],
        readsLater: [],
        writes: [],
        declares: [],
      },
    };
    this.#drafts.set(id, draft);
    return draft;
  }

  remove({ step }: DraftStep): void {
    this.#drafts.delete(step.id);
  }

  orderOf({ script, node }: Located, block = this.blockAround({ script, node })): number[] {
    const declaration = /^Import\w*Specifier$/.test(node.type) ? script.parentOf(node)! : node;
    // Imports come first, then functions and parameters. A statement ends after what it loads.
    let at = isFunction(node) ? block.start - 0.5 : node.end;
    if (/^(Import|Export(All|Named))Declaration$/.test(declaration.type))
      at = hoisted(declaration.end, script.file);
    return [...this.progress.rankOf(script, block), at];
  }

  blockAround({ script, node }: Located): AnyNode {
    for (const [parent] of script.ancestry(node))
      if (this.progress.isTracked(script, parent)) return parent;
    return script.top;
  }

  /** The scopes that the steps run in. `versionOf` gives the `version` of a block. */
  scopes(
    versionOf: (block: Located) => string,
    isReplayed: (url: string) => boolean,
  ): ReplayScope[] {
    const scopes = new Map<string, ReplayScope>();
    const add = (script: ParsedScript, block: AnyNode): string => {
      const id = scopeIdOf(script, block);
      if (scopes.has(id)) return id;
      const { url, isModule, source, imports } = script.file;
      const isTop = block === script.top;
      const parent = isTop ? undefined : add(script, this.blockAround({ script, node: block }));
      const modules = [...imports].flatMap(([specifier, { target }]) =>
        target.kind === 'script' && isReplayed(target.script.url)
          ? [[specifier, target.script.url] as const]
          : [],
      );
      scopes.set(id, {
        id,
        parent,
        version: isTop ? '' : versionOf({ script, node: block }),
        url,
        isStrict:
          isModule || /^(\s|#!.*|\/\/.*|\/\*[^]*?\*\/)*["']use strict/.test(source.slice(0, 4096)),
        names: script.namesIn(block),
        modules: Object.fromEntries(modules),
      });
      return id;
    };
    for (const { script, block } of this.#drafts.values()) add(script, block);
    return [...scopes.values()];
  }
}

const keyOf = (script: ParsedScript, { start, end }: AnyNode, variant: string): string =>
  `${script.file.url}:${start}-${end}${variant}`;
