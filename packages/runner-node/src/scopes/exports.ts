import type { Reference } from '@pariter/transfer';

/** Finds values by identity among the exports of the modules that it has been given. */
export class ExportIndex {
  private readonly references = new WeakMap<object, Reference>();
  private readonly modules = new Set<string>();

  get(value: object): Reference | undefined {
    return this.references.get(value);
  }

  has(module: string): boolean {
    return this.modules.has(module);
  }

  /** Notes the module, its exports and their members. The first and shortest path to a value stays. */
  add(from: string, module: string, exports: unknown, depth = 2): void {
    this.modules.add(module);
    let level: [unknown, string[]][] = [[exports, []]];
    for (let i = 0; i <= depth; i++) {
      level = level.flatMap(([value, path]) => {
        // Some packages export the global object, whose members are not theirs.
        if (Object(value) !== value || value === globalThis) return [];
        if (!this.references.has(value as object))
          this.references.set(value as object, { from, module, path });
        if (i === depth) return [];
        return membersOf(value as object).map(([key, member]): [unknown, string[]] => [
          member,
          [...path, key],
        ]);
      });
    }
  }
}

/** An export with more members than this is a table, and not a namespace. */
const MOST_MEMBERS = 5000;

/** A getter that only reads a variable, as compilers write for an export. */
const BINDING = /^(\(\) ?=>|function ?\w*\(\) ?\{\s*return) ?[\w$.]+;?\s*\}?$/;

export const isBinding = (getter: unknown): boolean => BINDING.test(String(getter));

export function membersOf(object: object): [string, unknown][] {
  if ((Array.isArray(object) && object.length > 0) || ArrayBuffer.isView(object)) return [];
  const keys = Object.getOwnPropertyNames(object);
  // Compilers export through getters. Other getters may load something, or warn.
  const isCompiled = keys.includes('__esModule');
  return keys.slice(0, MOST_MEMBERS).flatMap((key): [string, unknown][] => {
    try {
      const { value, get } = Object.getOwnPropertyDescriptor(object, key)!;
      return [[key, get && (isCompiled || isBinding(get)) ? object[key as keyof object] : value]];
    } catch {
      // An export that is not initialised yet.
      return [];
    }
  });
}
