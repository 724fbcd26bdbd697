// A captured object is one object on every thread, wherever items and results hold it.
import { par } from 'pariter';
import { eachMode } from '../support/threads.js';

const numbers = Array.from({ length: 300 }, (_, n) => n);

describe.each(eachMode)('%s', (_name, mode) => {
  test('an item holds the object that the callback captures', async () => {
    const Plan = { FREE: { price: 0 }, PRO: { price: 0 } };
    const users = numbers.map((n) => ({ plan: n % 3 ? Plan.FREE : Plan.PRO }));
    const pro = mode(par(users)).filter((user) => user.plan === Plan.PRO);
    expect(await pro.count()).toBe(100);
  });

  test('it is a key of a captured Map, also where the callback writes to its item', async () => {
    const customers = numbers.slice(0, 7).map(() => ({}));
    const discounts = new Map(customers.map((customer, at) => [customer, at]));
    const orders = numbers.map((n) => ({ customer: customers[n % 7], discount: -1 }));
    await mode(par(orders)).forEach((order) => (order.discount = discounts.get(order.customer)));
    expect(orders.map(({ discount }) => discount)).toEqual(numbers.map((n) => n % 7));
  });

  test("a result that is captured, or holds what is, has the caller's own", async () => {
    const kinds = [{ parts: [{}] }, { parts: [{}] }];
    const results = await mode(par(numbers))
      .map((n) => [kinds[n % 2], { part: kinds[n % 2].parts[0] }])
      .collect();
    for (const [n, [kind, { part }]] of results.entries()) {
      expect(kind).toBe(kinds[n % 2]);
      expect(part).toBe(kinds[n % 2].parts[0]);
    }
  });

  test("a result that holds its item, or a part of that, has the caller's own", async () => {
    const rows = numbers.map((n) => ({ n, tags: [n], bytes: Buffer.from([n]) }));
    const results = await mode(par(rows))
      .map((row) => ({ row, parts: [row.tags, row.bytes] }))
      .collect();
    for (const [n, { row, parts }] of results.entries()) {
      expect(row).toBe(rows[n]);
      expect(parts[0]).toBe(rows[n].tags);
      expect(parts[1]).toBe(rows[n].bytes);
    }
  });

  test('usingClone still gives each thread a copy of what is captured too', async () => {
    const template = { used: false };
    const copies = mode(par(numbers))
      .usingClone(template)
      .filter((_, own) => own !== template);
    expect(await copies.count()).toBe(numbers.length);
  });
});
