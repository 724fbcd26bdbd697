import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { range } from 'pariter';
import { connectCluster } from 'pariter/bullmq';
import { freePort, SECRET, spawnWorker } from './processes.js';
import { describeWithRedis, errorOf, root, testWithRig } from './support.js';

const PASSWORD = 'hunter2-password';
const sumOn = (cluster) => range(100).withPool(cluster).sum();

async function command(args, env = {}) {
  const worker = spawnWorker(root, args, { env });
  return { code: await worker.exited, output: worker.output };
}

describe('bad settings', () => {
  const redis = 'redis://127.0.0.1:1';

  test.each([
    [undefined, /needs options/],
    [{ redis }, /secret of at least 32 characters, but it is missing/],
    [{ redis, secret: PASSWORD }, /at least 32 characters, but it is shorter/],
    [{ secret: SECRET }, /redis must be a URL/],
    [{ redis: `http://:${PASSWORD}@127.0.0.1:1`, secret: SECRET }, /redis must be a URL/],
    [{ redis: { port: 1, keyPrefix: 'a' }, secret: SECRET }, /keyPrefix/],
    [{ redis, secret: SECRET, queue: 'a:b' }, /queue must be/],
    [{ redis, secret: SECRET, timeoutMs: 0 }, /timeoutMs must be/],
    [{ redis, secret: SECRET, threads: 2 }, /no option "threads"/],
  ])('connectCluster refuses %j', async (options, pattern) => {
    const { name, message } = await errorOf(connectCluster(options));
    expect([name, message]).toEqual(['ParamsError', expect.stringMatching(pattern)]);
    expect(message).not.toContain(PASSWORD);
  });

  test.each([
    [[], {}, /--redis must be a URL/],
    [[`redis://:${PASSWORD}@127.0.0.1:1`], {}, /must follow its option/],
    [['--redis', redis, '--threads', '0'], {}, /--threads must be/],
    [['--redis', redis, '--threads', '1.5'], {}, /--threads must be/],
    [['--redis', redis, '--queue', ''], {}, /--queue must be/],
    [['--redis', redis, '--secret', PASSWORD], {}, /Unknown option '--secret'/],
    [['--redis', redis], { PARITER_SECRET: '' }, /PARITER_SECRET .* 32 characters.* missing/],
    [['--redis', redis], { PARITER_SECRET: PASSWORD }, /PARITER_SECRET .* shorter/],
  ])('the worker refuses %j with %j', async (args, env, pattern) => {
    const { code, output } = await command(args, env);
    expect([code, output]).toEqual([2, expect.stringMatching(pattern)]);
    expect(output).not.toContain(PASSWORD);
  });

  test('the worker has --help', async () => {
    expect(await command(['--help'], { PARITER_SECRET: '' })).toEqual({
      code: 0,
      output: expect.stringMatching(/^Usage: [^]*--redis[^]*--queue[^]*--threads/),
    });
  });

  test('both sides name a Redis that is not there, without its password', async () => {
    const url = `redis://:${PASSWORD}@127.0.0.1:${await freePort()}`;
    const error = await errorOf(connectCluster({ redis: url, secret: SECRET }));
    const { code, output } = await command(['--redis', url]);
    expect([error.name, code]).toEqual(['ClusterError', 1]);
    for (const text of [error.stack, output]) {
      expect(text).toMatch(/Could not connect to Redis at 127.0.0.1:\d+: .*ECONNREFUSED/);
      expect(text).not.toContain(PASSWORD);
    }
  });
});

describeWithRedis('joining a cluster', () => {
  testWithRig('no worker, or one on another queue or database, gives an error', async (rig) => {
    await rig.worker({ args: ['--queue', 'other'] });
    await rig.worker({ url: `${rig.redis.url}/1` });
    const error = await errorOf(sumOn(await rig.cluster({ timeoutMs: 1000 })));
    expect(error.message).toMatch(/^No worker has served the queue "pariter" .* for 1 s/);
    expect(await sumOn(await rig.cluster({ queue: 'other' }))).toBe(4950);
    expect(await sumOn(await rig.cluster({ redis: `${rig.redis.url}/1` }))).toBe(4950);
    await expect(rig.cluster({ redis: `${rig.redis.url}/99` })).rejects.toThrow(/out of range/);
  });

  testWithRig('a worker with a wrong secret runs nothing, and harms no run', async (rig) => {
    const worker = await rig.worker({ env: { PARITER_SECRET: `not ${SECRET}` } });
    const cluster = await rig.cluster({ timeoutMs: Infinity });
    expect((await errorOf(sumOn(cluster))).message).toMatch(/has another secret/);
    await rig.worker();
    expect(await sumOn(cluster)).toBe(4950);
    expect(worker.output.match(/has another secret/g)).toHaveLength(1);
    expect(worker.output).not.toMatch(/Joined|a secret for tests/);
  });

  for (const [env, pattern] of [
    [{ TZ: 'Pacific/Chatham' }, /time zone is .*, but that of worker .* is Pacific\/Chatham/],
    [{ LC_ALL: 'fo_FO.UTF-8' }, /locale is .*, but that of worker .* is fo-FO/],
  ]) {
    testWithRig(`a worker with ${JSON.stringify(env)} is not used`, async (rig) => {
      await rig.worker({ env });
      expect((await errorOf(sumOn(await rig.cluster()))).message).toMatch(pattern);
    });
  }

  testWithRig(
    'a password goes in the URL or in the options, and is never shown',
    async (rig) => {
      const { port } = rig.redis;
      const worker = await rig.worker({ url: `redis://:${PASSWORD}@127.0.0.1:${port}` });
      const redis = { host: '127.0.0.1', port, password: PASSWORD };
      expect(await sumOn(await rig.cluster({ redis }))).toBe(4950);
      const error = await errorOf(rig.cluster({ redis: { ...redis, password: `${PASSWORD}!` } }));
      expect(error.message).toMatch(/WRONGPASS/);
      expect(worker.output + error.stack + JSON.stringify(error)).not.toContain(PASSWORD);
      expect(error.cause).toBeUndefined();
    },
    () => ['--requirepass', PASSWORD],
  );

  const folder = mkdtempSync(join(tmpdir(), 'pariter-tls-'));
  afterAll(() => rmSync(folder, { recursive: true }));
  const [key, cert] = [join(folder, 'key.pem'), join(folder, 'cert.pem')];
  testWithRig(
    'TLS',
    async (rig) => {
      const { port } = rig.redis;
      await rig.worker({ url: `rediss://127.0.0.1:${port}`, env: { NODE_EXTRA_CA_CERTS: cert } });
      const redis = { host: '127.0.0.1', port, tls: { ca: readFileSync(cert) } };
      expect(await sumOn(await rig.cluster({ redis }))).toBe(4950);
      await expect(rig.cluster({ redis: `rediss://127.0.0.1:${port}` })).rejects.toThrow(/certif/);
    },
    (port) => {
      const request =
        'req -x509 -newkey rsa:2048 -nodes -subj /CN=test -addext subjectAltName=IP:127.0.0.1';
      execFileSync('openssl', [...request.split(' '), '-keyout', key, '-out', cert], {
        stdio: 'pipe',
      });
      const tls = ['--tls-cert-file', cert, '--tls-key-file', key, '--tls-auth-clients', 'no'];
      return ['--port', 0, '--tls-port', port, ...tls];
    },
  );
});
