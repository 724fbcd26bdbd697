import type { Scanner } from '@pariter/core';
import { type Block, splitBlock } from './block.js';

/** A block of input that can only be read in order. */
export interface StreamBlock extends Block {
  /** How many lines come before it, if they were counted. */
  readonly linesBefore: number | undefined;
}

/** The lines of one block from a pipe or from gzip. */
export const blockScanner: Scanner<StreamBlock, string> = {
  name: 'file.block',
  scan: (block) => splitBlock(block, () => block.linesBefore),
};
