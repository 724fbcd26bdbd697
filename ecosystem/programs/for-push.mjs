import { compare } from '../compare.cjs';

const items = ['1', 'x', '3', 'y'];
await compare(items, {
  parallel: (source) =>
    (async () => {
      const ok = [],
        errors = [];
      await source.forEach((s) => {
        try {
          ok.push(JSON.parse(s));
        } catch {
          errors.push(s);
        }
      });
      return [ok, errors];
    })(),
  loop: (list) => {
    const ok = [],
      errors = [];
    for (const s of list) {
      try {
        ok.push(JSON.parse(s));
      } catch {
        errors.push(s);
      }
    }
    return [ok, errors];
  },
});
