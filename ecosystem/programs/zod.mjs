import { compare } from '../compare.cjs';
import { z } from 'zod';
const User = z.object({ name: z.string().min(2), age: z.coerce.number().int() });

const items = [{ name: 'Al', age: '3' }, { name: 'x', age: 1 }, { name: 'Bob', age: 2 }, {}];
await compare(items, {
  parallel: (source) =>
    source
      .map((row) => {
        const r = User.safeParse(row);
        return r.success ? r.data : r.error.issues.length;
      })
      .collect(),
  loop: (list) =>
    list.map((row) => {
      const r = User.safeParse(row);
      return r.success ? r.data : r.error.issues.length;
    }),
});
