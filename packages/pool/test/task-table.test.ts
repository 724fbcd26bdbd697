import { sequentialRunner } from '@pariter/core';
import { PoolClosedError, QueueFullError } from '../src/errors.js';
import { configure } from '../src/options.js';
import { TaskTable } from '../src/owner/task-table.js';
import { nextTurn } from './support.js';

function setUp() {
  const state = { enclosing: undefined, aborted: [] };
  const config = { ...configure({ maxQueue: 1 }, sequentialRunner), threads: 2 };
  const table = new TaskTable(config, () => state.enclosing);
  function add(kind = 'compute') {
    const work = { tableIndex: -1, kind, abort: () => state.aborted.push(work) };
    table.add(work);
    return work;
  }
  return { table, add, state };
}

test.each([0, 1, 2])('removing work %i leaves the rest, and counts once', (at) => {
  const { table, add, state } = setUp();
  const all = [add('compute'), add('io'), add('scope')];
  const [removed] = all.splice(at, 1);
  expect([table.remove(removed), table.remove(removed)]).toEqual([true, false]);
  expect(table.counts).toEqual({ compute: 1, io: 1, scope: 1, [removed.kind]: 0 });
  table.abortAll();
  expect(new Set(state.aborted)).toEqual(new Set(all));
  expect(all.map((work) => work.tableIndex).sort()).toEqual([0, 1]);
});

test('has room for one piece of compute work per thread, plus maxQueue', () => {
  const { table, add } = setUp();
  ['compute', 'compute', 'io', 'scope'].forEach(add);
  expect(() => table.checkRoom(1)).not.toThrow();
  expect(() => table.checkRoom(2)).toThrow(QueueFullError);
});

test('only compute work may start more in a full pool', () => {
  const { table, add, state } = setUp();
  state.enclosing = add('compute');
  expect(() => table.checkRoom(9)).not.toThrow();
  state.enclosing = add('io');
  expect(() => table.checkRoom(9)).toThrow(QueueFullError);
});

test('only accepted work may start more in a closed pool', () => {
  const { table, add, state } = setUp();
  table.close();
  expect(() => table.checkOpen()).toThrow(PoolClosedError);
  state.enclosing = add('io');
  expect(() => table.checkOpen()).not.toThrow();
});

test('whenEmpty waits for the last piece of work', async () => {
  const { table, add } = setUp();
  const all = [add(), add()];
  let empty = false;
  void table.whenEmpty().then(() => (empty = true));
  const seen = [];
  for (const work of all) {
    table.remove(work);
    await nextTurn();
    seen.push(empty);
  }
  expect(seen).toEqual([false, true]);
});
