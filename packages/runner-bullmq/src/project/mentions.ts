import type { Parcel } from '@pariter/core';
import type { SetUpPlan } from '@pariter/runner-node';
import { Contents } from '@pariter/transfer';

/** A property in a parcel whose value is the path or URL of a module. */
export interface Mention {
  readonly holder: object;
  readonly key: string;
  /** False if the module only says from where other names are resolved. */
  readonly isLoaded: boolean;
}

/** Code in a parcel that may load modules by name. */
export interface Loader {
  readonly code: string;
  readonly module: string;
  /** Names whose modules come along as text. */
  readonly replayed: readonly string[];
}

export function contentsOf({ packets, callbacks }: Parcel): Contents {
  const contents = new Contents();
  for (const packet of packets) contents.addPacket(packet);
  if (callbacks) contents.addCallbacks(callbacks);
  return contents;
}

/** Each is listed once, so that it can be changed in place. */
export function mentionsIn({ references, plans }: Contents): Mention[] {
  const all = [...plans] as SetUpPlan[];
  const scopes = new Set(all.flatMap((plan) => plan.scopes));
  return [
    ...[...new Set([...references, ...all.flatMap((plan) => plan.check.roots)])]
      .filter(({ from }) => /^(import|require|context)$/.test(from))
      .map((holder) => ({ holder, key: 'module', isLoaded: holder.from !== 'context' })),
    ...[...scopes].flatMap((scope) => [
      { holder: scope, key: 'url', isLoaded: false },
      ...Object.keys(scope.modules).map((key) => ({ holder: scope.modules, key, isLoaded: false })),
    ]),
  ];
}

export function loadersIn({ functions, plans }: Contents): Loader[] {
  return [
    ...[...functions].map(({ body, file }) => ({ code: body, module: file, replayed: [] })),
    ...([...plans] as SetUpPlan[]).flatMap(({ scopes, steps }) =>
      steps.map(({ code, scope }) => {
        const { url, modules } = scopes.find(({ id }) => id === scope)!;
        return { code, module: url, replayed: Object.keys(modules) };
      }),
    ),
  ];
}

/** It errs towards too many, and finds no name that is computed. */
const SPECIFIER = /(?:\bfrom|\bimport|(?:import|require)\w*\s*\()\s*(['"`])([^'"`\n]+)\1/g;

export const specifiersIn = (code: string): string[] =>
  Array.from(code.matchAll(SPECIFIER), (match) => match[2]!);
