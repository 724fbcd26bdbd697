import type { AnyFunction, Reference } from '@pariter/transfer';
import { bindingOf, isObject } from '@pariter/transfer';
import { scopeReader } from './reader.js';
import { tryRead } from './try-read.js';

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
    const queue: [value: object, path: string[]][] = isObject(exports) ? [[exports, []]] : [];
    for (const [value, path] of queue) {
      // Some packages export the global object, whose members are not theirs.
      if (value === globalThis) continue;
      if (!this.references.has(value)) this.references.set(value, { from, module, path });
      if (path.length === depth) continue;
      membersOf(value).forEach(({ 0: key, 1: member }) => {
        if (isObject(member)) queue.push([member, path.concat(key)]);
      });
    }
  }
}

/** An export with more members than this is a table, and not a namespace. */
const MOST_MEMBERS = 5000;

/** The own members of an object that can be read without running any of the program's code. */
export function membersOf(object: object): [string, unknown][] {
  if (scopeReader.isProxy!(object)) return [];
  if ((Array.isArray(object) && object.length > 0) || ArrayBuffer.isView(object)) return [];
  const keys = Object.getOwnPropertyNames(object).slice(0, MOST_MEMBERS);
  return keys.map((key) => [key, peek(object, key)]);
}

/**
 * An own or inherited member. Undefined also if reading it would run the program's code.
 *
 * @param way - The objects whose getters have forwarded to this one.
 */
export function peek(holder: unknown, key: string, way: readonly object[] = []): unknown {
  let owner = holder;
  for (; isObject(owner) && !scopeReader.isProxy!(owner); owner = Object.getPrototypeOf(owner)) {
    if (!hasMember(owner, key)) continue;
    const { value, get } = Object.getOwnPropertyDescriptor(owner, key) as Member;
    const binding = get && bindingOf(get);
    if (!get || !binding) return value;
    if (way.includes(owner)) return undefined;
    const isSafe = !binding.isForwarded || forwardsSafely([...way, owner], key, get);
    return isSafe ? tryRead(owner, key) : undefined;
  }
  return undefined;
}

interface Member {
  readonly value?: unknown;
  readonly get?: AnyFunction;
}

function hasMember(object: object, key: string): boolean {
  try {
    return !scopeReader.isProxy!(object) && Object.hasOwn(object, key);
  } catch {
    // An export that is not initialised yet.
    return false;
  }
}

/** For an object of forwarding getters: the object that the last one forwarded to. */
const origins = new WeakMap<object, unknown>();

/** Whether a getter forwards to a member that can be read. That may itself be a getter of any kind. */
function forwardsSafely(way: readonly object[], key: string, getter: AnyFunction): boolean {
  const owner = way.at(-1)!;
  // Reading a closure is slow, and neighbours most often forward to the same object.
  if (peek(origins.get(owner), key, way) !== undefined) return true;
  const { variable } = bindingOf(getter)!;
  const scopes = scopeReader.read(getter)?.scopes ?? [];
  const scope = scopes.find(({ variables }) => hasMember(variables, variable));
  origins.set(owner, scope && tryRead(scope.variables, variable));
  return peek(origins.get(owner), key, way) !== undefined;
}
