import { WorkerChecks } from './checks.js';
import { StateRecord } from './record.js';
import { describeChanges, describeWeakEntries } from './rehearsal.js';
import { compareSettings, summarise } from './summary.js';
import { readerOfUses } from './text.js';
import { namesOf, StateWatch } from './watch.js';

/** What only a run with state to check needs. Nothing else imports it, so that it can load late. */
export const checking = {
  compareSettings,
  describeChanges,
  describeWeakEntries,
  namesOf,
  readerOfUses,
  StateRecord,
  StateWatch,
  summarise,
  WorkerChecks,
};

export type Checking = typeof checking;
