// Configures yup with Spanish messages and a custom method, in a module imported for its effect.
import { compare } from '../compare.cjs';
import * as yup from 'yup';
import './lib/yup-setup.mjs';

const customer = yup.object({
  name: yup.string().required(),
  age: yup.number().min(18),
  zip: yup.string().postcode(),
});

function problems(record) {
  try {
    customer.validateSync(record, { abortEarly: false });
    return [];
  } catch (error) {
    if (!yup.ValidationError.isError(error)) throw error;
    return error.errors;
  }
}

const items = [
  { name: 'Ana', age: 30, zip: '28001' },
  { age: 40, zip: '08001' },
  { name: 'Leo', age: 12, zip: '41001' },
  { name: 'Eva', age: 22, zip: 'ABC' },
];
await compare(items, {
  parallel: (source) => source.flatMap((record) => problems(record)).collect(),
  loop: (list) => list.flatMap((record) => problems(record)),
});
