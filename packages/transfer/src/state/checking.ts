import { WorkerChecks } from './checks.js';
import { StateRecord } from './record.js';
import { describeChanges, describeWeakEntries } from './rehearsal.js';
import { readerOfUses } from './text.js';
import { StateWatch } from './watch.js';

/** What only a run with state to check needs. Nothing else imports it, so that it can load late. */
export const checking = {
  describeChanges,
  describeWeakEntries,
  readerOfUses,
  StateRecord,
  StateWatch,
  WorkerChecks,
};

export type Checking = typeof checking;
