import type { Runtime, Session } from 'node:inspector';

/** While a session is connected, Node also hands it every `console` call, and keeps the arguments. */
const LINGER_MS = 20;
/** Each read leaves a few handles behind, which hold on to the user's data. */
const MOST_USES = 256;

/** A synchronous, in-process connection to the inspector. It opens no port. */
export class Inspector {
  /** An object that both sides can reach, through which live values pass. */
  readonly box: Record<string, unknown> = {};
  readonly boxId: string;
  uses = 0;
  private readonly session: Session;

  constructor() {
    this.session = new (process.getBuiltinModule('node:inspector').Session)();
    this.session.connect();
    // Under Jest, `globalThis` is a sandbox, but the inspector evaluates in the main context.
    const realGlobal = process.getBuiltinModule('node:vm').runInThisContext('globalThis') as Record<
      symbol,
      unknown
    >;
    const key = Symbol.for('pariter.box');
    realGlobal[key] = this.box;
    try {
      const expression = "this[Symbol.for('pariter.box')]";
      this.boxId = this.post<Runtime.EvaluateReturnType>('Runtime.evaluate', {
        expression,
      }).result.objectId!;
    } catch (error) {
      this.close();
      throw error;
    } finally {
      delete realGlobal[key];
    }
  }

  post<T>(method: string, params?: object): T {
    let outcome: { error: Error | null; result: unknown } | undefined;
    this.session.post(method, params, (error, result) => (outcome = { error, result }));
    if (!outcome) throw new Error(`The inspector did not answer ${method} at once.`);
    if (outcome.error) throw outcome.error;
    return outcome.result as T;
  }

  /** Runs `work` with a domain enabled, and gives the events of one kind that this caused. */
  during<T>(domain: string, event: string, work?: () => void): T[] {
    const events: T[] = [];
    const listener = ({ params }: { params: T }): number => events.push(params);
    this.session.on(`${domain}.${event}`, listener);
    try {
      this.post(`${domain}.enable`);
      work?.();
    } finally {
      this.post(`${domain}.disable`);
      this.session.off(`${domain}.${event}`, listener);
    }
    return events;
  }

  /** Turns the inspector's descriptions of values into the values. */
  fetch(objects: readonly Runtime.RemoteObject[]): unknown[] {
    this.post('Runtime.callFunctionOn', {
      objectId: this.boxId,
      functionDeclaration: 'function(...values){this.values=values}',
      arguments: objects.map(({ objectId, value, unserializableValue }) => ({
        objectId,
        value: value as unknown,
        unserializableValue,
      })),
    });
    return this.box.values as unknown[];
  }

  close(): void {
    this.session.disconnect();
  }
}

let current: Inspector | undefined;
let isUnavailable = false;

/** The thread's connection, which closes by itself soon after. Undefined where there is no inspector. */
export function inspector(): Inspector | undefined {
  if (current && current.uses++ < MOST_USES) return current;
  if (isUnavailable) return undefined;
  try {
    if (current) current.close();
    else process.getBuiltinModule('node:timers').setTimeout(disconnect, LINGER_MS).unref();
    current = undefined;
    return (current = new Inspector());
  } catch {
    isUnavailable = true;
    return undefined;
  }
}

function disconnect(): void {
  current?.close();
  current = undefined;
}
