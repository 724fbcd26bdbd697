import type { Access } from '../analysis/types.js';
import { tagOf } from '../reflect.js';
import type { Target } from './targets.js';

/** Says which write would be lost, and what to use instead. */
export function explainLostWrite(access: Access, target: Target, isInHelper: boolean): string {
  if (tagOf(target.value) === 'RegExp' && access.kind === 'call') {
    return `\`${access.text}\` starts at the lastIndex that an earlier item left in the captured variable \`${target.name}\`, which differs from thread to thread. Remove the g or y flag, or set lastIndex first.`;
  }
  const isVariable = target.chain.length <= 1 && target.holder === undefined;
  const change = `${isVariable ? 'assigns to' : 'changes'} the captured variable \`${target.name}\``;
  const state = isInHelper
    ? 'State that each thread may keep for itself belongs in using().'
    : 'Scratch space or a memo table belongs in using(), or in a helper function.';
  return `\`${access.text}\` ${change}, and each thread would change only its own copy. ${fixFor(access, target, isVariable)} ${state}`;
}

function fixFor(access: Access, { holder }: Target, isVariable: boolean): string {
  if (isVariable)
    return 'Get the value from sum(), count(), reduce() or fold(), an id or a seed from the index, or use Atomics on a sharedArray().';
  if (ArrayBuffer.isView(holder))
    return 'Make it with sharedArray(), or use collect() or mapInPlace().';
  if (/Map$/.test(tagOf(holder))) return 'Use collect(Map), groupBy(), countBy() or fold().';
  if (/Set$/.test(tagOf(holder))) return 'Return the values and use collect(Set).';
  if (access.kind === 'call' || Array.isArray(holder)) {
    return 'Return the values and use collect(), or use mapInPlace() or a sharedArray().';
  }
  return 'Use fold(), sum(), groupBy(), countBy() or collect().';
}
