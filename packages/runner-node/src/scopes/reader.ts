import type { Runtime } from 'node:inspector';
import type { AnyFunction, Environment, VariableScope, ScopeReader } from '@pariter/transfer';
import { locate, peekAtStack, textBefore } from './scripts.js';
import { type Inspector, inspector } from './session.js';

/** What `[[Scopes]]` is once fetched: like an array, but not iterable. */
type ScopeList = ArrayLike<{ description: string; object: object }>;

interface Properties {
  internalProperties?: Runtime.InternalPropertyDescriptor[];
  privateProperties?: Runtime.InternalPropertyDescriptor[];
}

/** Reads closures through the inspector, which sees the variables that JavaScript itself cannot. */
export const scopeReader: ScopeReader = {
  read(fn) {
    const session = inspector();
    return session && read(session, fn);
  },
  advice:
    "Reading a closure's variables takes Node's inspector, which is not available here (as under the " +
    'permission model, or in Bun or Deno). Pass the value with usingClone(value), or build it in using().',
  isProxy: (value) => process.getBuiltinModule('node:util').types.isProxy(value),
  locate,
  textBefore,
};

function read(session: Inspector, fn: AnyFunction): Environment | undefined {
  session.box.fn = fn;
  const { objectId } = session.post<Runtime.CallFunctionOnReturnType>('Runtime.callFunctionOn', {
    objectId: session.boxId,
    functionDeclaration: 'function(){return this.fn}',
  }).result;
  const { internalProperties = [], privateProperties = [] } = session.post<Properties>(
    'Runtime.getProperties',
    { objectId, ownProperties: true },
  );
  const internal = (name: string) =>
    internalProperties.find((p) => p.name === `[[${name}]]`)?.value;

  if (internal('TargetFunction')) {
    const parts = ['TargetFunction', 'BoundThis', 'BoundArgs'].map((name) => internal(name)!);
    const [target, receiver, args] = session.fetch(parts) as [
      AnyFunction,
      unknown,
      ArrayLike<unknown>,
    ];
    return { scopes: [], bound: { target, receiver, args: Array.from(args) } };
  }
  const list = internal('Scopes');
  const place = internal('FunctionLocation')?.value as Runtime.CallFrame | undefined;
  if (!list || !place) return undefined;
  const fields = privateProperties.filter(({ value }) => value);
  const [scopes, ...values] = session.fetch([list, ...fields.map(({ value }) => value!)]);
  peekAtStack(session, place.scriptId);
  return {
    scopes: toScopes(scopes as ScopeList, place.scriptId),
    position: { script: place.scriptId, line: place.lineNumber, column: place.columnNumber },
    privates: Object.fromEntries(fields.map(({ name }, i) => [name, values[i]])),
  };
}

function toScopes(list: ScopeList, script: string): VariableScope[] {
  const scopes = Array.from(list).filter(({ description }) => description !== 'Global');
  // The top-level variables of all classic scripts are listed as one scope, if there are any.
  const own = scopes.filter(({ description }) => description !== 'Script').length;
  return scopes.map(({ description, object }, i) => ({
    variables: object,
    id: description === 'Script' ? description : `${script} ${own - i} ${description}`,
    isModule: description === 'Module',
    // The outermost function around a nested one is the wrapper of a CommonJS module.
    isSingle:
      /^(Module|Script)$/.test(description) ||
      (description === 'Closure' && i > 0 && i === own - 1),
  }));
}
