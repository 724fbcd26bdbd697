// Which kind of lanes each value of the typed form is computed in.
import type { Node } from '../typed/graph.js';
import { EXACT, fits32Bits, INT32, isWithin, UINT32 } from '../typed/range.js';

/**
 * Four 32-bit lanes to a vector, or two 64-bit ones. A narrow number is what `x | 0` gives, and a wide
 * one is the float itself. A mask has all the bits of a lane set where it is true.
 */
export type Form = 'narrow' | 'wide';

const isInt32 = ({ range }: Node): boolean => isWithin(range!, INT32);
const isExact = ({ range }: Node): boolean => isWithin(range!, EXACT);

/** Whether a number's low 32 bits follow from those of its inputs. */
export function hasNarrowOp(node: Node): boolean {
  switch (node.op) {
    case 'and':
    case 'or':
    case 'xor':
    case 'imul':
    case 'shl':
    case 'sar':
    case 'shr':
    case 'constant':
    case 'parameter':
    case 'offset':
      return true;
    case 'add':
    case 'sub':
    case 'mul':
    case 'neg':
      return isExact(node) && node.inputs.every(isExact);
    case 'min':
    case 'max':
    case 'abs':
      return node.inputs.every(isInt32);
    case 'item':
    case 'element':
    case 'select':
    case 'carried':
      return node.range!.isWhole;
    case 'same':
      return node.range!.isWhole && hasNarrowOp(node.inputs[0]!);
    default:
      return false;
  }
}

/** Whether a number is computed narrow even where it is needed wide. */
export function isBornNarrow(node: Node): boolean {
  const isGiven = ({ op }: Node): boolean => op === 'constant' || op === 'parameter';
  if (isGiven(node) || (node.op === 'select' && node.inputs.slice(1).every(isGiven))) return false;
  return fits32Bits(node.range!) && hasNarrowOp(node);
}

/** How two numbers are compared. */
export function comparedAs({ inputs }: Node): 'signed' | 'unsigned' | 'floats' {
  // -0 compares as 0 does.
  const ranges = inputs.map(({ range }) => ({ ...range!, mayBeMinusZero: false }));
  if (!inputs.every(hasNarrowOp)) return 'floats';
  if (ranges.every((range) => isWithin(range, INT32))) return 'signed';
  return ranges.every((range) => isWithin(range, UINT32)) ? 'unsigned' : 'floats';
}

/** The form that a mask is computed in: wide, unless it comes from narrow numbers. */
export function formOfMask(mask: Node): Form {
  const seen = new Set([mask]);
  for (const node of seen) {
    if (node.inputs[0]?.range) {
      if (comparedAs(node) !== 'floats') return 'narrow';
      continue;
    }
    // A uniform mask is the same in both forms.
    for (const input of node.inputs) if (!input.isUniform) seen.add(input);
  }
  return 'wide';
}
