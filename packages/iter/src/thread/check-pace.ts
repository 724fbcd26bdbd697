/** The work between two looks at state takes this many times as long as a look. */
export const WORK_PER_CHECK = 40;
/** A longer wait spans several pieces anyway, so nothing is lost by making it longer still. */
const PIECE_MS = 8;
const WORK_PER_SLOW_CHECK = 120;

/** How long a thread works before it compares far state again, if that took `checkMs`. */
export function workAfterCheckMs(checkMs: number): number {
  const isQuick = checkMs * WORK_PER_CHECK < PIECE_MS;
  return checkMs * (isQuick ? WORK_PER_CHECK : WORK_PER_SLOW_CHECK);
}
