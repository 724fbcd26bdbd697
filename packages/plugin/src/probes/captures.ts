import { isStandardGlobal } from '@pariter/transfer';
import type { Scope, Variable } from 'eslint-scope';
import { endOf, startOf } from './parse.js';

/** What a function or class uses from outside itself. */
export interface ProbeCaptures {
  /** The arguments of its probe. */
  readonly lists: string;
  /** False if it uses standard globals alone, which pariter can tell from its text. */
  readonly needsProbe: boolean;
}

/** `scopeIdBase` keeps the numbers of one file's scopes apart from those of another's. */
export function capturesOf(
  scope: Scope,
  wrapperVariables: readonly string[],
  scopeIdBase: number,
): ProbeCaptures {
  const lists = new Map<string, { label: string; names: Set<string> }>();
  let usesOtherGlobals = false;
  for (const { identifier, resolved } of scope.through) {
    const { name } = identifier;
    const isOwnName = resolved?.scope.block === scope.block;
    // A parameter's default can name a variable that the body, and so the probe, cannot see.
    if (isOwnName || scope.set.has(name) || name === 'arguments') continue;
    if (!resolved && !wrapperVariables.includes(name)) {
      usesOtherGlobals ||= !isStandardGlobal(name);
      continue;
    }
    const label =
      resolved && isReassigned(resolved) ? `${numberOf(resolved.scope, scopeIdBase)},` : '';
    // Reading a list fails as a whole, so what may not be initialised yet gets one to itself.
    const key = resolved && isDeclaredLate(resolved, scope) ? name : label;
    const list = lists.get(key) ?? { label, names: new Set() };
    lists.set(key, list);
    list.names.add(name);
  }
  // Before `super()` it is not initialised either.
  if (usesOuterThis(scope)) lists.set('this', { label: '', names: new Set(['this']) });
  return {
    lists: [...lists.values()].map(({ label, names }) => `${label}()=>[${[...names]}]`).join(),
    needsProbe: lists.size > 0 || usesOtherGlobals,
  };
}

function usesOuterThis(scope: Scope): boolean {
  const isArrow = ({ block }: Scope): boolean => block.type === 'ArrowFunctionExpression';
  const uses = (inner: Scope): boolean =>
    (inner.variableScope !== inner || isArrow(inner)) &&
    (('thisFound' in inner && inner.thisFound === true) || inner.childScopes.some(uses));
  return isArrow(scope) && uses(scope);
}

const reassigned = new WeakMap<Variable, boolean>();

function isReassigned(variable: Variable): boolean {
  if (!reassigned.has(variable)) {
    const writes = variable.references.some((use) => use.isWrite() && !use.init);
    reassigned.set(variable, writes);
  }
  return reassigned.get(variable)!;
}

function numberOf({ block }: Scope, scopeIdBase: number): number {
  return block.type === 'Program' ? -scopeIdBase : scopeIdBase + startOf(block);
}

function isDeclaredLate({ defs }: Variable, user: Scope): boolean {
  return defs.some(
    (def) =>
      (def.type === 'ClassName' || (def.type === 'Variable' && def.parent.kind !== 'var')) &&
      endOf(def.node) > startOf(user.block),
  );
}
