import { MessageStatus, SharedMemoryStatus } from '../src/owner/worker-status.js';
import { NO_ID, StatusWord } from '../src/protocol.js';
import { PoolChannel } from '../src/worker/pool-channel.js';
import { memoryModes, openJob, testPool } from './support.js';

/** Both ends of a worker's status, with messages delivered at once. */
function connect(status) {
  const port = { post: (message) => status.record(message), listen() {} };
  return { status, channel: new PoolChannel(port, status.statusWords) };
}

test.each([SharedMemoryStatus, MessageStatus])('%p shows which step is running', (Status) => {
  const { status, channel } = connect(new Status());
  channel.enter(7, () => {});
  expect(status.running).toBe(7);
  channel.leave();
  expect(status.running).toBe(NO_ID);
});

test('an offered task goes to the first side that asks, and only to that side', () => {
  const { status, channel } = connect(new SharedMemoryStatus());
  for (const id of [1, 2]) status.offer(id);
  expect([channel.claim(1), status.revoke(1)]).toEqual([true, false]);
  expect([status.revoke(2), channel.claim(2)]).toEqual([true, false]);
});

test('an id is not offered while another has its claim word', () => {
  const { status, channel } = connect(new SharedMemoryStatus());
  status.offer(1);
  expect(status.offer(1 + StatusWord.CLAIM_COUNT)).toBe(false);
  channel.claim(1);
  expect(status.offer(1 + StatusWord.CLAIM_COUNT)).toBe(true);
});

test('without shared memory, only an unstarted task of a lost worker is revoked', () => {
  const { status, channel } = connect(new MessageStatus());
  status.offer(1);
  expect([status.revoke(1, false), status.revoke(1, true)]).toEqual([false, true]);
  channel.enter(1, () => {});
  expect(status.revoke(1, true)).toBe(false);
});

test('without shared memory, a long step blocks other ids until the pool resumes', () => {
  const { channel } = connect(new MessageStatus());
  channel.enter(1, () => {});
  const now = jest.spyOn(performance, 'now').mockReturnValue(performance.now() + 1000);
  channel.leave();
  now.mockRestore();
  let entered = channel.enter(2, () => (entered = channel.enter(2, () => {})));
  expect(entered).toBe(false);
  channel.resume();
  expect(entered).toBe(true);
});

describe.each(memoryModes)('with %s', (_, sharedMemory) => {
  test('jobs on one worker get their own messages in order, and none once closed', async () => {
    const { provider } = testPool({ threads: 1, sharedMemory });
    const [a, b] = [openJob(provider, 'a'), openJob(provider, 'b')];
    a.link.send(1, []);
    await a.ask(2);
    a.link.send('unanswered', []);
    a.run.release();
    await b.ask(3);
    expect(a.messages.join(' ')).toBe('a,1 a,2');
    expect(b.messages.join(' ')).toBe('b,3');
  });

  test('a closure that many tasks share is sent once, after the hello', async () => {
    const { pool, threads } = testPool({ threads: 1, sharedMemory });
    const shared = () => 'same';
    expect(await pool.join(shared, () => 'other', shared)).toEqual(['same', 'other', 'same']);
    const [hello, ...rest] = threads[0].sent;
    expect([hello.kind, hello.statusWords !== undefined]).toEqual(['hello', sharedMemory]);
    const offers = rest.flatMap(({ tasks = [] }) => tasks);
    expect(offers.map(({ closure }) => closure !== undefined)).toEqual([true, true, false]);
  });
});
