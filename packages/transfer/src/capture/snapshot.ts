import type { Environment, VariableScope } from '../platform.js';
import { isUserGlobal } from '../references/globals.js';
import { nameOf, readVariable } from '../reflect.js';
import type { AnyFunction } from '../types.js';
import type { CaptureCache } from './cache.js';

/** One variable, which several functions may close over. */
export interface Variable {
  readonly name: string;
  readonly value: unknown;
  /** False if it is known that its declaration has not run. */
  readonly isInitialised: boolean;
  readonly scope: VariableScope;
  /** The places in the source of the functions that use it. */
  readonly users: Set<string>;
  /** Set if some function may use either this variable or a twin from another call. */
  isAmbiguous: boolean;
}

/** The `this` of arrow functions, where it is known. It never changes. */
export const receivers = new WeakMap<object, unknown>();

const MOST_READ_AHEAD = 500;

/** The variables around functions, each function's as they were when it was first looked at. */
export class Snapshot {
  private readonly environments = new Map<object, Environment | undefined>();
  /** The outermost scopes that have been read, by id. */
  private readonly modules = new Map<string, VariableScope>();
  private readonly variables = new Map<string, Variable[]>();
  private readonly found = new Map<object, Map<string, Variable | undefined>>();
  private readonly members = new Map<object, Map<string, unknown>>();
  /** Whether an arrow function's `this` is left unknown, since reading it takes the debugger. */
  skipsReceivers = false;

  constructor(
    private readonly cache: CaptureCache,
    public beforeSlowStep?: (() => void) | undefined,
  ) {}

  /** A member as it was when it was first asked for. */
  memberOf(holder: object, key: string): unknown {
    const members = this.members.get(holder) ?? new Map<string, unknown>();
    this.members.set(holder, members);
    if (!members.has(key)) members.set(key, holder[key as keyof object]);
    return members.get(key);
  }

  membersRead(): { holder: object; key: string; value: unknown }[] {
    return [...this.members].flatMap(([holder, members]) =>
      [...members].map(([key, value]) => ({ holder, key, value })),
    );
  }

  environmentOf(fn: object): Environment | undefined {
    if (!this.environments.has(fn)) {
      const known = this.cache.selfContained.get(fn) ?? this.borrow(fn);
      const environment = known ?? this.cache.reader.read(fn as AnyFunction);
      this.environments.set(fn, environment);
      const outermost = known ? undefined : environment?.scopes.at(-1);
      if (outermost) this.modules.set(outermost.id, outermost);
    }
    return this.environments.get(fn);
  }

  /** Notes what spares later runs the reading of `fn`, if it was read. These are its variables. */
  remember(fn: object, variables: readonly { name: string }[]): void {
    const { selfContained, moduleFunctions } = this.cache;
    const environment = this.environments.get(fn);
    if (!environment || selfContained.has(fn) || moduleFunctions.has(fn)) return;
    const { scopes, position } = environment;
    if (variables.every(({ name }) => !this.lookUp(fn, name))) {
      selfContained.set(fn, { scopes: [], position });
    } else if (scopes.length === 1 && nameOf(fn) !== '') {
      const { id, variables } = scopes[0]!;
      const name = Object.keys(variables).find((key) => readVariable(variables, key).value === fn);
      moduleFunctions.set(fn, { scope: id, name, position });
    }
  }

  /** Reading costs more than all else, and the helpers of a module can share one reading. */
  private borrow(fn: object): Environment | undefined {
    const known = this.cache.moduleFunctions.get(fn);
    const scope = known && this.modules.get(known.scope);
    if (!scope) return undefined;
    // A function's scope, such as a CommonJS module's, may exist many times under one id.
    const { name, position } = known;
    const isItsOwn =
      scope.isModule === true ||
      (name !== undefined && readVariable(scope.variables, name).value === fn);
    return isItsOwn ? { scopes: [scope], position } : undefined;
  }

  /** Reads all that `roots` might need, for when there is no parser yet to say what they do need. */
  readAhead(roots: readonly object[]): void {
    const queue = new Set(roots);
    for (const fn of queue) {
      for (const { variables } of this.environmentOf(fn)?.scopes ?? []) {
        for (const name of Object.keys(variables)) {
          const { value } = readVariable(variables, name);
          if (typeof value === 'function' && queue.size < MOST_READ_AHEAD) queue.add(value);
        }
      }
    }
  }

  /** Gives undefined for a name that is a standard global, or nothing at all. */
  lookUp(fn: object, name: string): Variable | undefined {
    const found = this.found.get(fn) ?? new Map<string, Variable | undefined>();
    this.found.set(fn, found);
    if (!found.has(name)) found.set(name, this.identify(fn, name));
    return found.get(name);
  }

  private scopeOfReceiver(arrow: object): VariableScope | undefined {
    if (this.skipsReceivers && !receivers.has(arrow)) return undefined;
    const found = receivers.has(arrow)
      ? { value: receivers.get(arrow) }
      : this.cache.reader.receiverOf?.(arrow as AnyFunction);
    if (found) receivers.set(arrow, found.value);
    return found && { variables: { this: found.value }, id: 'this', isSingle: true };
  }

  private identify(fn: object, name: string): Variable | undefined {
    const environment = this.environmentOf(fn);
    if (!environment && !(name === 'this' && receivers.has(fn))) return undefined;
    const scope =
      environment?.scopes.find(({ variables }) => Object.hasOwn(variables, name)) ??
      (name === 'this' ? this.scopeOfReceiver(fn) : undefined) ??
      (isUserGlobal(name) ? { variables: globalThis, id: '', isSingle: true } : undefined);
    if (!scope) return undefined;

    // The engine does not say whether two functions have the same scope. Two from one place in the
    // source come from different calls; of the rest, equal values are the best sign.
    const { value, isInitialised } = readVariable(scope.variables, name);
    const position = environment?.position;
    const place = position ? `${position.line}:${position.column}` : this.cache.textOf(fn).source;
    const key = `${scope.id} ${name}`;
    const twins = this.variables.get(key) ?? [];
    let matches = twins.filter(
      (twin) => Object.is(twin.value, value) && (scope.isSingle || !twin.users.has(place)),
    );
    if (matches.length > 1) matches = matches.filter((twin) => areAlike(twin.scope, scope));
    if (matches.length > 1) for (const twin of matches) twin.isAmbiguous = true;

    let [variable] = matches;
    if (!variable) {
      variable = { name, value, isInitialised, scope, users: new Set(), isAmbiguous: false };
      this.variables.set(key, [...twins, variable]);
    }
    variable.users.add(place);
    return variable;
  }
}

function areAlike({ variables: a }: VariableScope, { variables: b }: VariableScope): boolean {
  return Object.keys(a).every((name) =>
    Object.is(readVariable(a, name).value, readVariable(b, name).value),
  );
}
