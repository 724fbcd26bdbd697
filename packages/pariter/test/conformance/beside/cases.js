// `using` with a module beside its caller. These need files, so browsers and clusters do not run them.
import { deepStrictEqual, match } from 'node:assert';
import { par } from 'pariter';
import { places, placesBy } from './lib/pipelines.js';

export default [
  {
    name: 'using imports from the file that it is called in',
    async run() {
      for (const on of [(pipeline) => pipeline, (pipeline) => pipeline.offload()]) {
        const own = par([1])
          .using(() => import('./work.js'))
          .map((_, work) => work.place);
        deepStrictEqual(await on(own).collect(), ['beside']);
        deepStrictEqual(await on(places([1])).collect(), ['lib']);
      }
    },
  },
  {
    name: 'using takes any function that is written in the call',
    async run() {
      const names = par([1])
        .using(
          // A comment may come first.
          async function (thread) {
            const { place } = await import(`./${'lib'}/work.js`);
            return [place, import.meta.url.split('/').at(-1), typeof thread];
          },
        )
        .flatMap((_, state) => state);
      deepStrictEqual(await names.offload().collect(), ['lib', 'cases.js', 'number']);
    },
  },
  {
    name: 'a function that is passed on to using never imports from that file',
    async run() {
      const passed = placesBy([1], () => import('./work.js')).offload();
      const outcome = await passed.first().catch(String);
      match(outcome, /^beside$|^CaptureError: .*using\(\(\) => import\('\.\/work\.js'\)\)/);
    },
  },
];
