// Configures json-logic-js with custom operations.
import { compare } from '../compare.cjs';
import jsonLogic from 'json-logic-js';

jsonLogic.add_operation('endsWith', (text, suffix) => text.endsWith(suffix));
jsonLogic.add_operation('length', (list) => list.length);

const eligible = {
  or: [
    { endsWith: [{ var: 'email' }, '@uni.example'] },
    { '>=': [{ length: { var: 'orders' } }, 3] },
  ],
};

const items = [
  { email: 'ana@uni.example', orders: [] },
  { email: 'bo@mail.example', orders: [1, 2, 3] },
  { email: 'cy@mail.example', orders: [4] },
  { email: 'di@work.example', orders: [] },
];
await compare(items, {
  parallel: (source) => source.filter((user) => jsonLogic.apply(eligible, user)).collect(),
  loop: (list) => list.filter((user) => jsonLogic.apply(eligible, user)),
});
