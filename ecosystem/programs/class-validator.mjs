// Configures class-validator by applying its decorators to a class as plain calls.
import { compare } from '../compare.cjs';
import { IsEmail, IsInt, Length, Min, validateSync } from 'class-validator';

class Signup {
  constructor(fields) {
    Object.assign(this, fields);
  }
}

const rules = { name: [Length(2, 20)], email: [IsEmail()], age: [IsInt(), Min(16)] };
for (const [property, decorators] of Object.entries(rules)) {
  for (const decorate of decorators) decorate(Signup.prototype, property);
}

const items = [
  { name: 'Ana', email: 'ana@example.com', age: 30 },
  { name: 'B', email: 'b@example.com', age: 20 },
  { name: 'Cy', email: 'nope', age: 15 },
  { name: 'Di', email: 'di@example.com', age: 17.5 },
];
await compare(items, {
  parallel: (source) =>
    source
      .map((form) =>
        validateSync(new Signup(form)).flatMap((error) => Object.values(error.constraints)),
      )
      .collect(),
  loop: (list) =>
    list.map((form) =>
      validateSync(new Signup(form)).flatMap((error) => Object.values(error.constraints)),
    ),
});
