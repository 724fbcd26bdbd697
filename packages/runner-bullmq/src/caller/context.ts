import type { PackedSetUp } from '@pariter/pool';
import type { Connection } from '../connection.js';
import type { Project } from '../project/project.js';
import type { Jobs } from './jobs.js';
import type { Roster } from './roster.js';

/** What all the runs of one cluster share. */
export interface CallerContext {
  /** Workers keep threads apart for each caller, since its set-up changes their packages. */
  readonly id: string;
  readonly connection: Connection;
  readonly jobs: Jobs;
  readonly roster: Roster;
  readonly project: Project;
  /** The functions that `everyThread` has been given so far. */
  setUps(): readonly PackedSetUp[];
}
