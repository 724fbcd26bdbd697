export { CaptureError, isRefusal, isRefusedAtCall, TransferError } from './errors.js';
export * from './types.js';
export * from './values/index.js';
export * from './probe.js';
export type { Analysis, Parser } from './analysis/types.js';
export { capturing, type Capturing } from './capture/capturing.js';
export { createClosures } from './capture/closures.js';
export type { ClosuresOptions } from './capture/cache.js';
export type * from './platform.js';
export {
  registerExport,
  registerLibrary,
  registerLibraryLoader,
  registerThreadLocal,
} from './references/library.js';
export { isStandardGlobal } from './references/globals.js';
export type { ReviveOptions } from './revive/cache.js';
export { createRevive } from './revive/revive.js';
export { parser } from './analysis/index.js';
export { Lru } from './lru.js';
export {
  anyArgument,
  isCoverageCounter,
  isError,
  isNative,
  isObject,
  ownValue,
  isSharedMemory,
  hasGetter,
  isThenable,
  sourceOf,
  tagOf,
} from './reflect.js';
export {
  type CallSite,
  currentCallSite,
  handoverOf,
  noteHandover,
  placeOf,
  type StackFrame,
} from './call-site.js';
export { patchedMembers } from './references/patches.js';
export * from './set-up.js';
export * from './stand-ins.js';
export { recallClass as originalOf } from './references/identity.js';
export { Contents } from './contents.js';
export { bindingOf, isBinding } from './export-bindings.js';
export * from './imports.js';
export { createImporting, type Importing } from './capture/import-rounds.js';
export { type Checking, checking } from './state/checking.js';
export type { Guard } from './state/checks.js';
export type { Path } from './state/holder.js';
export type { Merged, OwnChanges, StateRecord } from './state/record.js';
export type { HolderSummary } from './state/summary.js';
export { assignedIn } from './state/text.js';
export { type HarmlessPlace, type PieceChanges, type Write } from './state/writes.js';
export { THREW } from './state/rehearsal.js';
export { withoutObjects } from './state/writes.js';
export { outlineOf } from './values/outline.js';
export { constructorCallOf } from './capture/constructor-calls.js';
export { findInLibrary } from './references/library.js';
export { findGlobal } from './references/globals.js';
export { type Form, registerForm } from './values/objects/forms.js';
