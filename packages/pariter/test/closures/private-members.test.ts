// Only a rebuilt class can be given private members, or have them named from outside its text.
import { compare, expectParallel, runProgram } from './programs.js';

const service = (body: string) => `
  class Service {
    logger = new greeter.Greeter();
    #shout(x) { return ${body}; }
    one = (x) => this.#shout(x);
  }
  const service = new Service();`;
const byName = `await check((source) => source.map(service.one).collect(), service.one);`;

test.each([byName, compare('service.one(x)')])(
  'an arrow in a field calls a private method, beside a field that it never uses: %s',
  async (use) => {
    await expectParallel(service('x.toUpperCase()') + use);
  },
);

test('if the object cannot be copied, the error says what to do', async () => {
  const { runs } = await runProgram(service('this.logger.greet(x)') + byName, 'offload');
  if (!runs[0].isSame)
    expect(runs[0].error).toMatch(/^CaptureError: .*this\.#shout.*into a method/);
  await expectParallel(service('this.logger.greet(x)') + compare('service.one(x)'));
});

test("a package's exported class has a private field, and uses its module's promise", async () => {
  const { runs } = await runProgram(
    {
      'node_modules/mill/package.json': '{ "type": "module", "main": "index.js" }',
      'node_modules/mill/index.js': `
        const ready = Promise.resolve('!');
        export class Mill {
          #times = 2;
          async one(x) { return x.repeat(this.#times) + (await ready); }
          all(source) { return source.mapAsync((x) => this.one(x)).sequentialFallback().collect(); }
        }`,
      'main.js': `
        import { Mill } from 'mill';
        for (let n = 0; n < 2; n++) await check((source) => new Mill().all(source), (x) => x + x + '!');`,
    },
    'offload',
  );
  expect(runs).toMatchObject([{ isSame: true }, { isSame: true }]);
});
