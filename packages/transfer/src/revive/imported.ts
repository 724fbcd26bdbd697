import type { PackedCallbacks, PackedImports, Suspect } from '../bundle.js';
import { CaptureError, refuseState } from '../errors.js';
import type { ModuleHost, ModuleUse } from '../imports.js';
import type { ImportChecks } from '../state/checks.js';
import { describeChanges, STATE_FIX } from '../state/rehearsal.js';
import type { Revived } from '../types.js';
import { ChangeFinder } from '../values/changes.js';
import type { ReviveOptions } from './cache.js';
import { checksOf } from './checks.js';
import type { Receiver } from './receiver.js';

/** Rebuilds callbacks that refer to what the program's modules hold, once this thread has those. */
export async function reviveImported(
  options: ReviveOptions,
  host: ModuleHost,
  receiver: Receiver,
  packed: PackedCallbacks,
): Promise<Revived> {
  const imports = packed.imports!;
  const refuse = (problem: string, cause?: unknown): CaptureError =>
    refuseState(packed.subject!, problem, cause);
  let modules: ModuleUse | undefined;
  try {
    modules = await host.load(imports.surveys);
    await receiver.load(packed.bundle);
    const functions = receiver.open(packed);
    const importChecks = prepare(host, modules, receiver, imports, refuse);
    const checks = checksOf(options, receiver, packed, importChecks);
    const release = (): void => (modules!.release(), receiver.release());
    return { functions, wire: receiver.wire, checks, release };
  } catch (error) {
    modules?.release();
    if (error instanceof CaptureError) throw error;
    throw refuse(describeFailure(error), error);
  }
}

/** Brings the modules to the caller's state, as far as that can be done before an item has run. */
function prepare(
  host: ModuleHost,
  modules: ModuleUse,
  receiver: Receiver,
  { changes, entries, twins, captured, suspects, isAborted }: PackedImports,
  refuse: (problem: string) => CaptureError,
): ImportChecks {
  const { valueOf } = receiver;
  for (const [slot, reference] of twins)
    joinClasses(valueOf(slot) as object, host.valueOf(reference) as object);
  for (const entry of entries) {
    const [table, key, value] = entry.map(valueOf) as [
      WeakMap<object, unknown> | WeakSet<object>,
      object,
      unknown,
    ];
    if ('set' in table) table.set(key, value);
    else table.add(key);
  }
  const changesThatAre = (last: boolean) =>
    changes.flatMap(({ place, values, isLast }) =>
      isLast === last ? { place, values: values.map(valueOf) } : [],
    );
  modules.apply(changesThatAre(false));

  let suspectChecks: (() => void)[] = [];
  const growth = modules.watchGrowth(captured.map(([name, slot]) => [name, valueOf(slot)]));
  const refuseGrowth = (grown: readonly string[]): void => {
    if (grown.length > 0) throw refuse(describeChanges(grown, 'add to'));
  };
  const quick = (): void => {
    if (receiver.touched) throw receiver.touched;
    if (isAborted && Atomics.load(isAborted, 0) !== 0)
      throw refuse('a signal that it uses was aborted.');
    const missed = modules.findMissed();
    if (missed)
      throw refuse(
        `it uses an entry of \`${missed}\` that cannot be copied. Load the code with using(() => import(…)), and set it up there.`,
      );
    const change = modules.processChange();
    if (change)
      throw refuse(
        `it ${change}, which only the calling thread can do. Return a value, and act on that afterwards.`,
      );
  };
  return {
    quick,
    afterFirstRepeat() {
      const hasChanged = growth.noteFirstCall();
      try {
        // What running an item fills in is a cache, which this thread can do without the caller's.
        modules.applyUnfilled(changesThatAre(true));
      } catch (error) {
        throw refuse(describeFailure(error));
      }
      suspectChecks = suspects.map((suspect) =>
        watchSuspect(modules, valueOf(suspect.slot) as object, suspect),
      );
      modules.beginWork();
      return hasChanged;
    },
    afterSecondRepeat: (areResultsSame) => refuseGrowth(growth.noteSecondCall(areResultsSame)),
    slow(repeat) {
      for (const check of suspectChecks) check();
      refuseGrowth(growth.findGrown(repeat));
    },
  };
}

const describeFailure = (error: unknown): string =>
  `a worker could not be given its modules' state (${String(error)}). ${STATE_FIX}`;

/** Gives a check that throws once the suspect has changed. */
function watchSuspect(
  modules: ModuleUse,
  holder: object,
  { variable, message }: Suspect,
): () => void {
  const changes = new ChangeFinder([holder]);
  const first = variable && modules.readVariable(holder, variable);
  let hasChanged = false;
  return () => {
    hasChanged ||= variable
      ? !Object.is(modules.readVariable(holder, variable), first)
      : changes.take().length > 0;
    if (hasChanged) throw new CaptureError(message);
  };
}

/** Makes the instances of a rebuilt class and of its imported original count as each other's. */
function joinClasses(...classes: object[]): void {
  const prototypes = classes.map((type) => (type as { prototype: object }).prototype);
  for (const type of classes) {
    const inherited = Reflect.get(type, Symbol.hasInstance) as (value: unknown) => boolean;
    const isOriginal = !Object.hasOwn(type, Symbol.hasInstance) || joined.has(type);
    if (!isOriginal) continue;
    const usual = joined.get(type) ?? inherited;
    joined.set(type, usual);
    Reflect.defineProperty(type, Symbol.hasInstance, {
      configurable: true,
      value(this: object, value: unknown): boolean {
        const isTwins =
          this === type &&
          prototypes.some((each) => Object.prototype.isPrototypeOf.call(each, value as object));
        return isTwins || usual.call(this, value);
      },
    });
  }
}

/** How each joined class told its instances before. */
const joined = new WeakMap<object, (value: unknown) => boolean>();
