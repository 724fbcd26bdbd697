import type { Debugger, Runtime, Session } from 'node:inspector';
import { mainGlobal } from './evaluate.js';
import { hasHeapIds, protectCoverage } from './observers.js';

/** While a session is connected, Node also hands it every `console` call, and keeps the arguments. */
const LINGER_MS = 200;
/** Each read leaves a few handles behind, which hold on to the user's data. */
const MOST_USES = 256;

/** Every handle is in this group, since each takes that of the one through which it was found. */
const GROUP = 'pariter';

const BOX_KEY = Symbol.for('pariter.box');
/** An expression for the inspector's `box`. */
export const BOX = "globalThis[Symbol.for('pariter.box')]";

export interface HiddenProperties {
  readonly internalProperties?: Runtime.InternalPropertyDescriptor[];
  readonly privateProperties?: Runtime.InternalPropertyDescriptor[];
}

export type ParsedScript = Debugger.ScriptParsedEventDataType & { readonly embedderName?: string };

/** A synchronous, in-process connection to the inspector. It opens no port. */
export class Inspector {
  /** An object that both sides can reach, through which live values pass. */
  readonly box: Record<string, unknown> = {};
  boxId: string;
  uses = 0;
  /** Every script of the thread, while the debugger is enabled. */
  readonly scripts: ParsedScript[] = [];
  private readonly session: Session;
  /** For each enabled domain, how many calls of `during` are under way. */
  readonly #enabled = new Map<string, number>();

  constructor() {
    this.session = new (process.getBuiltinModule('node:inspector').Session)();
    this.session.connect();
    this.listen<ParsedScript>('Debugger.scriptParsed', (script) => this.scripts.push(script));
    try {
      this.boxId = this.evaluate(BOX).objectId!;
    } catch (error) {
      this.close();
      throw error;
    }
  }

  /** Evaluates an expression in the main context. It may use {@link BOX}. */
  evaluate(expression: string): Runtime.RemoteObject {
    return this.#withGlobalBox(
      () =>
        this.post<Runtime.EvaluateReturnType>('Runtime.evaluate', {
          expression,
          objectGroup: GROUP,
        }).result,
    );
  }

  #withGlobalBox<T>(work: () => T): T {
    // Under Jest, `globalThis` is a sandbox, but the inspector evaluates in the main context.
    const holders = [mainGlobal(), globalThis].filter((global) => !(BOX_KEY in global));
    for (const global of holders) Reflect.set(global, BOX_KEY, this.box);
    try {
      return work();
    } finally {
      for (const global of holders) Reflect.deleteProperty(global, BOX_KEY);
    }
  }

  post<T>(method: string, params?: object): T {
    let outcome: { error: Error | null; result: unknown } | undefined;
    this.session.post(method, params, (error, result) => (outcome = { error, result }));
    if (!outcome) throw new Error(`The inspector did not answer ${method} at once.`);
    if (outcome.error) throw outcome.error;
    return outcome.result as T;
  }

  /** Whether it has a domain enabled, and so must stay connected. */
  get isBusy(): boolean {
    return this.#enabled.size > 0;
  }

  /** Runs `work` with a domain enabled. */
  during(domain: string, work: () => void): void {
    const users = this.#enabled.get(domain);
    this.#enabled.set(domain, (users ?? 0) + 1);
    try {
      if (users === undefined) this.#enable(domain);
      work();
    } finally {
      this.#enabled.set(domain, users ?? 0);
      this.disableUnused();
    }
  }

  disableUnused(): void {
    for (const [domain, users] of this.#enabled) {
      if (users > 0 || (domain === 'Debugger' && keepers > 0)) continue;
      this.#enabled.delete(domain);
      if (domain === 'Debugger') this.scripts.length = 0;
      this.post(`${domain}.disable`);
    }
  }

  #enable(domain: string): void {
    if (domain === 'Debugger') protectCoverage();
    this.post(`${domain}.enable`);
    // Nobody would resume after a `debugger` statement of the program.
    if (domain === 'Debugger') this.post('Debugger.setSkipAllPauses', { skip: true });
  }

  /** Calls `listener` for each event of one kind, until the result is called. */
  listen<T>(event: string, listener: (params: T) => void): () => void {
    const receive = ({ params }: { params: T }): void => listener(params);
    this.session.on(event, receive);
    return () => void this.session.off(event, receive);
  }

  /** The inspector's name for an object, which stays in the box as `fn`. */
  idOf(object: object): string {
    return this.describe(object).objectId!;
  }

  /** The inspector's description of any value, which stays in the box as `fn`. */
  describe(value: unknown): Runtime.RemoteObject {
    this.box.fn = value;
    return this.post<Runtime.CallFunctionOnReturnType>('Runtime.callFunctionOn', {
      objectId: this.boxId,
      functionDeclaration: 'function(){return this.fn}',
    }).result;
  }

  /** What an object holds beside its ordinary properties. */
  properties(object: object): HiddenProperties {
    return this.post('Runtime.getProperties', { objectId: this.idOf(object), ownProperties: true });
  }

  /** Turns the inspector's descriptions of values into the values. */
  fetch(objects: readonly Runtime.RemoteObject[]): unknown[] {
    return this.#call(this.boxId, 'this', objects);
  }

  /** As `fetch`, for what a paused frame shows. That belongs to the frame's context, and the box may not. */
  fetchFromFrame(objects: readonly Runtime.RemoteObject[]): unknown[] {
    const target = objects.find(({ objectId }) => objectId)?.objectId ?? this.boxId;
    return this.#withGlobalBox(() => this.#call(target, BOX, objects));
  }

  #call(target: string, box: string, objects: readonly Runtime.RemoteObject[]): unknown[] {
    this.box.values = [];
    this.post('Runtime.callFunctionOn', {
      objectId: target,
      functionDeclaration: `function(...values){${box}.values=values}`,
      arguments: objects.map(({ objectId, value, unserializableValue }) => ({
        objectId,
        value: value as unknown,
        unserializableValue,
      })),
    });
    return this.box.values as unknown[];
  }

  /** Lets go of the user's data, as closing would. */
  forget(): void {
    this.post('Runtime.releaseObjectGroup', { objectGroup: GROUP });
    for (const key of Object.keys(this.box)) delete this.box[key];
    this.boxId = this.evaluate(BOX).objectId!;
    this.uses = 0;
  }

  close(): void {
    this.session.disconnect();
  }
}

let current: Inspector | undefined;
let isUnavailable = false;
let keepers = 0;

/** Until the result is called, the debugger stays on once it is needed. Each start reads every script. */
export function keepDebugger(): () => void {
  let isKept = true;
  keepers++;
  return () => {
    if (isKept && --keepers === 0) current?.disableUnused();
    isKept = false;
  };
}

/** The thread's connection, which closes by itself soon after. Undefined where there is no inspector. */
export function inspector(): Inspector | undefined {
  if (current && (current.uses++ < MOST_USES || current.isBusy)) return current;
  if (isUnavailable) return undefined;
  try {
    if (!current) disconnectSoon();
    disconnect();
    return (current ??= new Inspector());
  } catch {
    isUnavailable = true;
    return undefined;
  }
}

let hasConnected = false;

/** Whether there is an inspector. It connects only the first time. */
export const hasInspector = (): boolean => (hasConnected ||= inspector() !== undefined);

function disconnectSoon(): void {
  const { setTimeout } = process.getBuiltinModule('node:timers');
  setTimeout(() => (current?.isBusy ? disconnectSoon() : disconnect()), LINGER_MS).unref();
}

function disconnect(): void {
  if (current && hasHeapIds(current)) return current.forget();
  current?.close();
  current = undefined;
}
