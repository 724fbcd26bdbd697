import { classesOf, isNative, ownValue, sourceOf } from '../reflect.js';
import { kindOf } from '../values/kinds.js';
import { storeOf } from '../values/objects/privates.js';

const ids = new WeakMap<object, string>();
const classes = new Map<string, WeakRef<object>>();
const privacy = new WeakMap<object, boolean>();
let collected: FinalizationRegistry<string> | undefined;
let thread: string | undefined;
let count = 0;

/** A name for `fn` that no other function has, on any thread. A rebuilt class keeps its original's. */
export function idOf(fn: object): string {
  let id = ids.get(fn);
  if (id === undefined) {
    thread ??= Math.random().toString(36).slice(2);
    ids.set(fn, (id = `${thread}:${count++}`));
  }
  return id;
}

/** Notes that `type` is this thread's class for `id`, for instances that come from another run. */
export function rememberClass(type: object, id: string, hasPrivates: boolean): void {
  ids.set(type, id);
  privacy.set(type, hasPrivates);
  if (classes.get(id)?.deref() === type) return;
  classes.set(id, new WeakRef(type));
  collected ??= new FinalizationRegistry((gone) => {
    if (!classes.get(gone)?.deref()) classes.delete(gone);
  });
  collected.register(type, id);
}

/** This thread's class or `onCaller` function with this id, for as long as something else holds it. */
export function recallClass(id: string): object | undefined {
  return classes.get(id)?.deref();
}

/** The id of a class that has crossed threads before. */
export function rememberedId(type: object): string | undefined {
  return privacy.has(type) ? ids.get(type) : undefined;
}

/** Whether instances of `type` may have state that the codec cannot reach. */
export function hidesState(type: object): boolean {
  return classesOf(ownValue(type, 'prototype') as object).some((ancestor) => {
    let hides = privacy.get(ancestor);
    if (hides === undefined) {
      // A worker has no parser, so for a class that did not come as text this errs towards yes.
      const source = sourceOf(ancestor);
      hides = !isNative(source) && /this\.#|__(classPrivateField|private[AGS])/.test(source);
    }
    return (
      hides &&
      (kindOf(ownValue(type, 'prototype') as object).base !== 'Object' || !storeOf(ancestor))
    );
  });
}
