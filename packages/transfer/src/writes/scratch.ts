// Where no item can be repeated, only the texts can tell scratch space from state that items pass on.
import type { Access } from '../analysis/types.js';
import { isObject } from '../reflect.js';
import { accumulates, type LocalWrite } from './local-writes.js';
import type { Target } from './targets.js';

const isList = (value: unknown): boolean => Array.isArray(value) || ArrayBuffer.isView(value);

const isEmpty = (value: unknown): boolean => (value ?? null) === null;

/** Whether an assignment owes nothing to earlier items. `isWhole` is false for one element of many. */
export function startsAfresh(access: Access, target: Target, isWhole: boolean): boolean {
  const { isRead, isEntered, isTested } = target.chain.at(-1)!;
  if (access.kind !== 'set' || access.isLazy || accumulates(access, target)) return false;
  if (isRead || isEntered) return false;
  // A list's length is asked for by the loop that fills it. A table keeps its other entries.
  const fillsList = isList(target.holder) || (isEmpty(target.holder) && access.isInLoop);
  return isWhole ? !isTested && !access.isConditional : fillsList;
}

/** Whether no item can tell that an earlier one has made this write. */
export function isScratch({ access, target: { chain, holder, value } }: LocalWrite): boolean {
  const record = chain.at(-1)!;
  if (chain.some(({ isSetFirst }) => isSetFirst)) return true;
  // A stack is empty again after each item.
  if (record.isDrained && record.isFed) return true;
  // It is into an object that is not there, and that nothing makes.
  if (chain.length > 1 && !isObject(holder) && !chain.at(-2)!.isReset) return true;
  if (access.kind !== 'set' || !record.isReset) return false;
  const isMadeOnce =
    (record.isTested || access.isLazy) &&
    access.storesConstant &&
    (isObject(value) || (isEmpty(value) && !record.isFed));
  // A buffer is replaced by a larger one, and a flag that is set stays so.
  return isMadeOnce || isList(value) || access.literals?.includes(value) === true;
}

/** Whether a write that is not scratch space replaces a value, where a memo only fills empty places. */
export const carriesOn = ({ access, target }: LocalWrite): boolean =>
  accumulates(access, target) ||
  access.kind === 'decrease' ||
  (target.holder === undefined && /^(number|bigint|string)$/.test(typeof target.value));
