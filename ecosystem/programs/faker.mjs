import { compare } from '../compare.cjs';
import { faker } from '@faker-js/faker';
faker.seed(42);

const items = [1, 2, 3, 4];
await compare(items, {
  parallel: (source) => source.map((id) => ({ id, name: faker.person.fullName() })).collect(),
  loop(list) {
    faker.seed(42);
    const people = list.map((id) => ({ id, name: faker.person.fullName() }));
    // For the next, larger run.
    faker.seed(42);
    return people;
  },
});
