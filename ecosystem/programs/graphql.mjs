import { compare } from '../compare.cjs';
import { buildSchema, parse, validate } from 'graphql';
const schema = buildSchema(
  'type User { id: ID!, name: String } type Query { user(id: ID!): User }',
);

const items = ['{ user(id: 1) { name } }', '{ nope }', '{ user { id } }', '{ __typename }'];
await compare(items, {
  parallel: (source) =>
    source.map((q) => validate(schema, parse(q)).map((e) => e.message)).collect(),
  loop: (list) => list.map((q) => validate(schema, parse(q)).map((e) => e.message)),
});
