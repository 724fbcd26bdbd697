import { compare } from '../compare.cjs';
import Ajv from 'ajv';
import addFormats from 'ajv-formats';
const ajv = new Ajv({ allErrors: true });
addFormats(ajv);
const validate = ajv.compile({
  type: 'object',
  properties: { email: { type: 'string', format: 'email' }, age: { type: 'integer', minimum: 0 } },
  required: ['email'],
});

const items = [{ email: 'a@b.co', age: 1 }, { email: 'x' }, { age: -1 }, { email: 'c@d.io' }];
await compare(items, {
  parallel: (source) => source.map((row) => (validate(row) ? null : validate.errors)).collect(),
  loop: (list) => list.map((row) => (validate(row) ? null : validate.errors)),
});
